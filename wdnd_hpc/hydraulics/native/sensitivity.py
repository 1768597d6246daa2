"""How limits respond to a change of pipe, from the Jacobian of the standing design. Eight limits at a time.

    J λ = d miss / d loop flows,   influence = direct effect - Bᵀ λ,   share = G bᵀ J⁻¹ b

Extra head loss e in a pipe changes a limit's miss by `influence` × e. All pipes' influences on one limit come
from one solve with the factor (the adjoint). A new type adds less loss than it would at the old flow, because
some water goes round the pipe. How much follows from the pipe's `share` of the resistance of all ways round:
its gradient times bᵀ J⁻¹ b, where b lists its loops. It is 0 for a branch, near 1 beside a bypass.
"""

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import ALL_LANES, WIDTH, Lanes, as_floats, lane, larger, smaller, spread, sqrt
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.hydraulics.head_loss import HAZEN_WILLIAMS_POWER, INVERSE_AREA
from wdnd_hpc.hydraulics.native.elimination import differentiate_log_determinant, solve
from wdnd_hpc.hydraulics.native.newton import Newton, balance, couple
from wdnd_hpc.hydraulics.native.solver import Solver, load_periods


class Sensitivity(Struct):
    influence: Array
    share: Array
    """Both by pipe."""
    slope: Array


def new_sensitivity(solver: Solver) -> Sensitivity:
    pipe_count, jacobian = solver.newton.graph.pipe_count, solver.newton.jacobian
    return Sensitivity(lane_array(pipe_count), lane_array(pipe_count), lane_array(len(jacobian.values)))


@routine
def _push_loops(newton: Newton, pipe: int, k: int, amount: float) -> None:
    """Add to the right-hand side of a pipe's loops in lane k."""
    graph, right = newton.graph, as_floats(onwards(newton.jacobian.values, newton.graph.loop_count))
    for each in range(graph.first_loop[pipe], graph.first_loop[pipe + 1]):
        right[graph.pipe_loop[each] * WIDTH + k] += amount * graph.pipe_loop_sign[each]


@inline
def _pose(newton: Newton, sheet: Array, influence: Array, limit: int, k: int) -> None:
    """Fill in what a limit depends on directly: the losses on the way to a junction, or a pipe's flow."""
    graph = newton.graph
    if limit >= 2 * graph.node_count:
        pipe = limit - 2 * graph.node_count
        weight = newton.speed_weight[0] * lane(newton.pipes.fitted[INVERSE_AREA * graph.pipe_count + pipe], k)
        _push_loops(newton, pipe, k, weight if lane(sheet[pipe], k) > 0 else -weight)
        return
    node, sign = (limit, 1.0) if limit < graph.node_count else (limit - graph.node_count, -1.0)
    while node >= graph.source_count:
        pipe, node = graph.feed[node], graph.parent[node]
        as_floats(influence)[pipe * WIDTH + k] = sign
        _push_loops(newton, pipe, k, sign * lane(sheet[2 * graph.pipe_count + pipe], k))


@inline
def linearise(found: Sensitivity, solver: Solver, limits: Array, periods: Array) -> Array:
    """Fill in `found` for eight limits, each in its own period. Returns the sheet of those periods."""
    newton, graph, jacobian = solver.newton, solver.newton.graph, solver.newton.jacobian
    for k in range(WIDTH):
        solver.lane_period[k] = periods[k]
    sheet = load_periods(solver, ALL_LANES)
    balance(newton, sheet)
    couple(newton, sheet)
    for loop in range(graph.loop_count):
        jacobian.values[graph.loop_count + loop] = spread(0)
    for pipe in range(graph.pipe_count):
        found.influence[pipe] = found.share[pipe] = spread(0)
    for k in range(WIDTH):
        _pose(newton, sheet, found.influence, limits[k], k)
    solve(jacobian)
    differentiate_log_determinant(jacobian, found.slope)
    for k in range(graph.coupling_count):
        found.share[graph.couplings[2 * k]] += (
            found.slope[graph.couplings[2 * k + 1]] * graph.coupling_sign[k]
        )
    for pipe in range(graph.looped_count):
        influence, share = found.influence[pipe], found.share[pipe]
        for k in range(graph.first_loop[pipe], graph.first_loop[pipe + 1]):
            influence -= jacobian.solution[graph.pipe_loop[k]] * graph.pipe_loop_sign[k]
            share += found.slope[graph.pipe_loop[k]]
        found.influence[pipe] = influence
        found.share[pipe] = smaller(larger(share * sheet[2 * graph.pipe_count + pipe], 0), 1)
    return sheet


@inline
def response(share: Lanes, ratio: float) -> tuple[Lanes, Lanes]:
    """For a pipe whose resistance grows by `ratio`: its extra loss over its old loss, and new flow over old.

    The rest of the network is taken as linear, and the pipe's own law as a parabola through its old state.
    """
    power = HAZEN_WILLIAMS_POWER
    middle = power * (share * (ratio - 1) + 1)
    root = (
        2
        * (ratio - 1)
        / (middle + sqrt(middle * middle - share * share * (4 * (power - 1) * ratio * (ratio - 1))))
    )
    return power * root, 1 - share * root
