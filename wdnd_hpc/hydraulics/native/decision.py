"""How far each lane is from its limits, and whether that is known well enough for a verdict.

    violation = Σ max(0, miss),   with the misses of `survey`;   |error in a head| ≤ Σ |imbalance of a loop|

It reads a sheet, fills in `Newton.head` down the tree, and leaves the result in `Newton.violation`.
"""

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import Lanes, below, choose, larger, magnitude, spread
from wdnd_hpc.compiled.struct import Array, onwards
from wdnd_hpc.hydraulics.engine import HEAD_PER_VELOCITY_EXCESS
from wdnd_hpc.hydraulics.head_loss import INVERSE_AREA
from wdnd_hpc.hydraulics.native.newton import Gauges, Newton

MARGIN = 1e-3
"""A design passes with this much to spare: 1 mm of head, and 0.01% of the velocity limit."""
RELATIVE_TOLERANCE = 1e-3
"""How closely the violation of a design that does not hold is worked out."""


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
    return speed * newton.speed_weight[0] + newton.speed_offset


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
def decide(newton: Newton, sheet: Array, gauges: Gauges, lanes: int, allowed: Lanes) -> tuple[int, int]:
    """Those of the given lanes that are known to be within `allowed`, and those known to be beyond it.

    A lane is often known long before it converges. No head is further from its final value than the sum of
    the loops' imbalances, and what is left of a speed's error is about the square of its last change.
    """
    fastest, moved, total, largest = gauges
    too_fast, head_miss = speed_miss(newton, fastest), _worst_head_miss(newton, sheet)
    worst = larger(too_fast, head_miss)
    moved *= newton.speed_weight[0]
    speed_doubt = moved * moved * (1 / HEAD_PER_VELOCITY_EXCESS)
    doubt = total + speed_doubt
    violation, least = larger(worst, 0), larger(head_miss - total, too_fast - doubt)
    if lanes & below(0, worst) & below(0, allowed) & ~below(allowed, least):
        violation, least_sum = _add_up_misses(newton, sheet, doubt, below(0, too_fast))
        least = larger(least, least_sum)
    newton.violation[0] = choose(lanes, violation, newton.violation[0])
    # `total` is NaN in a lane that has blown up, which is then never known.
    left = larger(largest + speed_doubt, total * 1e-4)
    converged = below(left, larger(worst * RELATIVE_TOLERANCE, newton.tolerance))
    holds = below(head_miss + total, 0) & below(too_fast + doubt, 0)
    within = holds | (converged & ~below(allowed, violation))
    beyond = (below(allowed, least) | converged) & ~within
    return within & lanes, beyond & lanes
