"""Newton's method on the loop flows of eight lanes.

    B h(q) = the drop in head between each loop's reservoirs (0 for a closed loop)
    (B G Bᵀ) x = imbalance,   q ← q - Bᵀ x

B lists each loop's pipes with their signs, h is the head loss, and G its gradient dh/dq.
A lane's hydraulics are a "sheet": the flows of all pipes, then their head losses, then their gradients.
"""

from typing import TypeAlias

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import WIDTH, Lanes, choose, larger, magnitude, smaller, spread, sqrt
from wdnd_hpc.compiled.struct import Array, Struct, onwards
from wdnd_hpc.hydraulics.head_loss import (
    HAZEN_WILLIAMS_POWER,
    INVERSE_AREA,
    Pipes,
    hazen_williams,
    head_loss,
)
from wdnd_hpc.hydraulics.native.elimination import System, solve
from wdnd_hpc.hydraulics.native.layout import Graph

MAX_STEPS = 60

Gauges: TypeAlias = tuple[Lanes, Lanes, Lanes, Lanes]
"""The highest speed, the largest change of speed, and the sum and the largest of the loops' imbalances."""


class Newton(Struct):
    graph: Graph
    pipes: Pipes
    jacobian: System
    head: Array
    """By node, from a datum at the highest reservoir. Those of the reservoirs are the input."""
    lowest_head: Array
    highest_head: Array
    speed_weight: Array
    speed_offset: float
    """The limits in force. A pipe misses its own by its speed times the one weight, plus the offset."""
    tolerance: float
    """Metres of imbalance around a loop that count as none."""
    violation: Array
    """As `Engine.violation`, margin included."""
    branch_speed: Array
    resized: Array
    """By lane, the pipe whose change has upset the balance."""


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
def _step_length(newton: Newton, sheet: Array) -> Lanes:
    """By how much to stretch the corrections. On its tangent, a narrowed pipe sheds too little of its flow.

    With that pipe's law as a parabola and all others linear, the best length s solves bend s² - s + 1 = 0.
    It is at most the law's power, at which the pipe carries nothing.
    """
    graph, jacobian, power = newton.graph, newton.jacobian, HAZEN_WILLIAMS_POWER
    flow, loss, change, work = spread(0), spread(0), spread(0), spread(1e-30)
    for k in range(WIDTH):
        pipe, own = newton.resized[k], spread(0)
        for each in range(graph.first_loop[pipe], graph.first_loop[pipe + 1]):
            own += jacobian.solution[graph.pipe_loop[each]] * graph.pipe_loop_sign[each]
        flow, change = choose(1 << k, sheet[pipe], flow), choose(1 << k, own, change)
        loss = choose(1 << k, sheet[graph.pipe_count + pipe], loss)
    for loop in range(graph.loop_count):
        right = jacobian.values[graph.loop_count + loop]
        work += right * right * jacobian.inverse_pivot[loop]
    bend = (power - 1) * change * loss / work * (change * change) / (flow * flow + 1e-24)
    return 2 / (1 + sqrt(1 - 4 * smaller(larger(bend, 0), (power - 1) / (power * power))))


@inline
def _correct_flows(newton: Newton, flow: Array, lanes: int, length: Lanes) -> tuple[Lanes, Lanes]:
    """Apply the loops' corrections. Returns the highest speed, and the largest change of speed."""
    graph, correction = newton.graph, newton.jacobian.solution
    inverse_area = onwards(newton.pipes.fitted, INVERSE_AREA * graph.pipe_count)
    for loop in range(graph.loop_count):
        correction[loop] = choose(lanes, correction[loop] * length, 0)
    fastest, moved = newton.branch_speed[0], spread(0)
    for pipe in range(graph.looped_count):
        change = spread(0)
        for k in range(graph.first_loop[pipe], graph.first_loop[pipe + 1]):
            change += correction[graph.pipe_loop[k]] * graph.pipe_loop_sign[k]
        flow[pipe] -= change
        fastest = larger(magnitude(flow[pipe]) * inverse_area[pipe], fastest)
        moved = larger(magnitude(change) * inverse_area[pipe], moved)
    return fastest, moved


@routine
def begin(newton: Newton, sheet: Array) -> Gauges:
    """Get ready for the first step, from a sheet whose losses match its flows.

    The highest speed is that of the branches alone.
    """
    graph, fastest = newton.graph, spread(0)
    inverse_area = onwards(newton.pipes.fitted, INVERSE_AREA * graph.pipe_count)
    for pipe in range(graph.looped_count, graph.pipe_count):
        fastest = larger(magnitude(sheet[pipe]) * inverse_area[pipe], fastest)
    newton.branch_speed[0] = fastest
    total, largest = balance(newton, sheet)
    return fastest, spread(0), total, largest


@routine
def step(newton: Newton, sheet: Array, lanes: int, after_resizing: bool) -> Gauges:
    """Take a step in the given lanes.

    The other lanes stay as they are: one more step could overshoot where a flow is near zero.
    """
    couple(newton, sheet)
    solve(newton.jacobian)
    length = _step_length(newton, sheet) if after_resizing else spread(1)
    fastest, moved = _correct_flows(newton, sheet, lanes, length)
    refresh(newton, sheet, 0, newton.graph.looped_count)
    total, largest = balance(newton, sheet)
    return fastest, moved, total, largest
