"""Newton's method on the loop flows of eight lanes, and how far each lane is from its limits.

A lane's hydraulics are a "sheet": the flows of all pipes, then their head losses, then their gradients.
"""

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import Lanes, below, choose, larger, magnitude, spread
from wdnd_hpc.compiled.struct import Array, Struct, onwards
from wdnd_hpc.hydraulics.engine import HEAD_PER_VELOCITY_EXCESS
from wdnd_hpc.hydraulics.native.elimination import System, solve
from wdnd_hpc.hydraulics.native.head_loss import INVERSE_AREA, Pipes, hazen_williams, head_loss
from wdnd_hpc.hydraulics.native.layout import Graph

MARGIN = 1e-3
"""A design passes with this much to spare: 1 mm of head, and 0.01% of the velocity limit."""
MAX_STEPS = 60
RELATIVE_TOLERANCE = 1e-3
"""How closely the violation of a design that does not hold is worked out."""


class Newton(Struct):
    graph: Graph
    pipes: Pipes
    jacobian: System
    head: Array
    """By node, from a datum at the highest reservoir. Those of the reservoirs are the input."""
    lowest_head: Array
    highest_head: Array
    speed_weight: float
    speed_offset: float
    """A pipe misses the velocity limit by its speed times the weight, plus the offset."""
    tolerance: float
    """Metres of imbalance around a loop that count as none."""
    violation: Array
    """As `Engine.violation`, margin included."""
    branch_speed: Array


@routine
def refresh(newton: Newton, sheet: Array, first: int, last: int) -> None:
    """Work out the head losses and gradients of a range of pipes from their flows."""
    count = newton.graph.pipe_count
    if newton.pipes.plain:  # a loop of its own keeps its constants in registers
        for pipe in range(first, last):
            sheet[count + pipe], sheet[2 * count + pipe] = hazen_williams(newton.pipes, pipe, sheet[pipe])
        return
    for pipe in range(first, last):
        sheet[count + pipe], sheet[2 * count + pipe] = head_loss(newton.pipes, pipe, sheet[pipe])


@routine
def balance(newton: Newton, sheet: Array) -> tuple[Lanes, Lanes]:
    """Fill in the Jacobian's diagonal and each loop's imbalance. Returns the imbalances' sum and largest."""
    graph, diagonal = newton.graph, newton.jacobian.values
    loss, gradient = onwards(sheet, graph.pipe_count), onwards(sheet, 2 * graph.pipe_count)
    imbalance = onwards(diagonal, graph.loop_count)
    for loop in range(graph.loop_count):
        lost, slope = spread(0), spread(0)
        for k in range(graph.first_pipe[loop], graph.first_pipe[loop + 1]):
            lost += loss[graph.loop_pipe[k]] * graph.loop_pipe_sign[k]
            slope += gradient[graph.loop_pipe[k]]
        imbalance[loop], diagonal[loop] = lost, slope
    for k in range(graph.crossing_count):
        imbalance[graph.crossings[2 * k]] += newton.head[graph.crossings[2 * k + 1]] * graph.crossing_sign[k]
    total, largest = spread(0), spread(0)
    for loop in range(graph.loop_count):
        total += magnitude(imbalance[loop])
        largest = larger(magnitude(imbalance[loop]), largest)
    return total, largest


@inline
def couple(newton: Newton, sheet: Array) -> None:
    """Fill in the Jacobian below its diagonal."""
    graph, jacobian = newton.graph, newton.jacobian
    gradient = onwards(sheet, 2 * graph.pipe_count)
    for k in range(jacobian.entry_count):
        jacobian.values[2 * jacobian.size + k] = spread(0)
    for k in range(graph.coupling_count):
        jacobian.values[graph.couplings[2 * k + 1]] += (
            gradient[graph.couplings[2 * k]] * graph.coupling_sign[k]
        )


@inline
def _correct_flows(newton: Newton, flow: Array, lanes: int) -> tuple[Lanes, Lanes]:
    """Apply the loops' corrections. Returns the highest speed, and the largest change of speed."""
    graph, correction = newton.graph, newton.jacobian.solution
    inverse_area = onwards(newton.pipes.fitted, INVERSE_AREA * graph.pipe_count)
    for loop in range(graph.loop_count):
        correction[loop] = choose(lanes, correction[loop], 0)
    fastest, moved = newton.branch_speed[0], spread(0)
    for pipe in range(graph.looped_count):
        change = spread(0)
        for k in range(graph.first_loop[pipe], graph.first_loop[pipe + 1]):
            change += correction[graph.pipe_loop[k]] * graph.pipe_loop_sign[k]
        flow[pipe] -= change
        fastest = larger(magnitude(flow[pipe]) * inverse_area[pipe], fastest)
        moved = larger(magnitude(change) * inverse_area[pipe], moved)
    return fastest, moved


@inline
def _worst_head_miss(newton: Newton, sheet: Array) -> Lanes:
    """Walk down the tree for the heads."""
    graph, head, loss = newton.graph, newton.head, onwards(sheet, newton.graph.pipe_count)
    too_low, too_high = spread(-1e30), spread(-1e30)
    for node in range(graph.source_count, graph.node_count):
        here = head[node] = head[graph.parent[node]] - loss[graph.feed[node]]
        too_low = larger(newton.lowest_head[node] - here, too_low)
        too_high = larger(here - newton.highest_head[node], too_high)
    return larger(too_low, too_high) + MARGIN


@inline
def speed_miss(newton: Newton, speed: Lanes) -> Lanes:
    return speed * newton.speed_weight + newton.speed_offset


@inline
def _add_up_misses(newton: Newton, flow: Array, doubt: Lanes, too_fast: int) -> tuple[Lanes, Lanes]:
    """The violation, and the least that it can be if every miss is overstated by `doubt`."""
    graph, violation, least = newton.graph, spread(0), spread(0)
    for node in range(graph.source_count, graph.node_count):
        here = newton.head[node]
        miss = larger(newton.lowest_head[node] - here, here - newton.highest_head[node]) + MARGIN
        violation += larger(miss, 0)
        least += larger(miss - doubt, 0)
    inverse_area = onwards(newton.pipes.fitted, INVERSE_AREA * graph.pipe_count)
    for pipe in range(graph.pipe_count if too_fast else 0):
        miss = speed_miss(newton, magnitude(flow[pipe]) * inverse_area[pipe])
        violation += larger(miss, 0)
        least += larger(miss - doubt, 0)
    return violation, least


@routine
def begin(newton: Newton, sheet: Array) -> None:
    """Get ready for the first step from a sheet whose losses match its flows."""
    graph, fastest = newton.graph, spread(0)
    inverse_area = onwards(newton.pipes.fitted, INVERSE_AREA * graph.pipe_count)
    for pipe in range(graph.looped_count, graph.pipe_count):
        fastest = larger(magnitude(sheet[pipe]) * inverse_area[pipe], fastest)
    newton.branch_speed[0] = fastest
    balance(newton, sheet)


@routine
def step(newton: Newton, sheet: Array, lanes: int, allowed: Lanes) -> tuple[int, int]:
    """Take a step in the given lanes. Returns those now known to be within `allowed`, and those beyond it.

    The other lanes stay as they are: one more step could overshoot where a flow is near zero.

    A lane is often known long before it converges. No head is further from its final value than the sum of
    the loops' imbalances, and what is left of a speed's error is about the square of its last change.
    """
    couple(newton, sheet)
    solve(newton.jacobian)
    fastest, moved = _correct_flows(newton, sheet, lanes)
    refresh(newton, sheet, 0, newton.graph.looped_count)
    total, largest = balance(newton, sheet)

    too_fast = speed_miss(newton, fastest)
    worst = larger(too_fast, _worst_head_miss(newton, sheet))
    moved *= newton.speed_weight
    speed_doubt = moved * moved * (1 / HEAD_PER_VELOCITY_EXCESS)
    doubt = total + speed_doubt
    violation, least = larger(worst, 0), worst - doubt
    if lanes & below(0, worst) & below(0, allowed) & ~below(allowed, least):
        violation, least = _add_up_misses(newton, sheet, doubt, below(0, too_fast))
    newton.violation[0] = choose(lanes, violation, newton.violation[0])
    # `total` is NaN in a lane that has blown up, which is then never known.
    left = larger(largest + speed_doubt, total * 1e-4)
    converged = below(left, larger(worst * RELATIVE_TOLERANCE, newton.tolerance))
    within = below(worst + doubt, 0) | (converged & ~below(allowed, violation))
    beyond = (below(allowed, larger(least, worst - doubt)) | converged) & ~within
    return within & lanes, beyond & lanes
