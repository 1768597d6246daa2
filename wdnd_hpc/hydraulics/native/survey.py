"""By how much the standing design misses each of its limits, in each period.

    least head - head,    head - most head,    10 m × (speed / most speed - 1),    each plus the margin

Limits are numbered: the lowest head of each node, then the highest head of each, then the speed of each pipe.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import kernel
from wdnd_hpc.compiled.lanes import larger, largest_of, magnitude, spread
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.hydraulics.head_loss import INVERSE_AREA
from wdnd_hpc.hydraulics.native.decision import MARGIN, speed_miss
from wdnd_hpc.hydraulics.native.solver import Solver, standing_sheet, use_gauge
from wdnd_hpc.model import Indices


class Survey(Struct):
    miss: Array
    """(limits, blocks): above zero where the limit is broken."""
    worst: Array
    """By limit, over all periods."""
    stands_out: Array
    """By limit: whether it is missed by no less than at the neighbouring junctions."""
    peak_flow: Array


def new_survey(solver: Solver) -> Survey:
    graph = solver.newton.graph
    count = 2 * graph.node_count + graph.pipe_count
    miss = lane_array(count, solver.block_count)
    miss.fill(-np.inf)
    return Survey(miss, np.zeros(count), np.zeros(count, dtype=np.bool_), np.zeros(graph.pipe_count))


def depth_first_rank(solver: Solver) -> Indices:
    """By limit, a rank that keeps the limits of one part of the network together."""
    graph = solver.newton.graph
    children: list[list[int]] = [[] for _ in range(graph.node_count)]
    for node in range(graph.source_count, graph.node_count):
        children[graph.parent[node]].append(node)
    order, waiting = [], list(range(graph.source_count))
    while waiting:
        order.append(waiting.pop())
        waiting += children[order[-1]]
    rank = np.argsort(order)
    return np.r_[rank, rank, rank[graph.end]]


@kernel
def take_survey(survey: Survey, solver: Solver) -> None:
    newton, graph, blocks = solver.newton, solver.newton.graph, solver.block_count
    nodes, head = graph.node_count, newton.head
    inverse_area = onwards(newton.pipes.fitted, INVERSE_AREA * graph.pipe_count)
    for block in range(blocks):
        sheet = standing_sheet(solver, block)
        use_gauge(solver, solver.gauges.of_block[block])
        has_speed_limit = block == 0 or newton.speed_weight[0] > 0
        for source in range(graph.source_count):
            head[source] = solver.source_head[block * graph.source_count + source]
        for node in range(graph.source_count, nodes):
            here = head[node] = head[graph.parent[node]] - sheet[graph.pipe_count + graph.feed[node]]
            survey.miss[node * blocks + block] = newton.lowest_head[node] - here + MARGIN
            survey.miss[(nodes + node) * blocks + block] = here - newton.highest_head[node] + MARGIN
        for pipe in range(graph.pipe_count):
            flow = magnitude(sheet[pipe])
            survey.miss[(2 * nodes + pipe) * blocks + block] = speed_miss(newton, flow * inverse_area[pipe])
            if has_speed_limit:
                survey.peak_flow[pipe] = max(largest_of(flow), survey.peak_flow[pipe] if block else 0.0)
    for limit in range(2 * nodes + graph.pipe_count):
        worst = spread(-np.inf)
        for block in range(blocks):
            worst = larger(survey.miss[limit * blocks + block], worst)
        survey.worst[limit], survey.stands_out[limit] = largest_of(worst), True
    for pipe in range(graph.pipe_count):
        for first in range(0, 2 * nodes, nodes):
            one, other = first + graph.start[pipe], first + graph.end[pipe]
            survey.stands_out[one if survey.worst[one] < survey.worst[other] else other] = False
