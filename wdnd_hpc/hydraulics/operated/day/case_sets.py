"""Load cases as arrays, and the demands and closed links that make up each."""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import WIDTH, as_floats
from wdnd_hpc.compiled.struct import Array, Struct, onwards
from wdnd_hpc.hydraulics.operated.day.diary import copy
from wdnd_hpc.hydraulics.operated.steady.layout import NONE, Layout
from wdnd_hpc.hydraulics.operated.steady.state import Steady
from wdnd_hpc.hydraulics.operated.steady.statuses import set_status
from wdnd_hpc.hydraulics.operated.steady.switches import CLOSED, IN_CASE
from wdnd_hpc.model import Problem
from wdnd_hpc.model.cases import numbered


class Cases(Struct):
    count: int
    time: Array
    closes: Array
    """By set; and (sets, switches)."""
    owner: Array
    hydrant: Array
    flow: Array
    outage: Array
    """By case: its set, a node, the flow drawn there, and a switch. The node or the switch may be NONE."""
    order: Array
    """In which a test tries them: those that failed last come first."""
    calm_set: Array
    calm_unknowns: Array
    calm_status: Array
    calm_setting: Array
    """A set or NONE, and its solution with no hydrant or outage, from which its cases start."""


def new_cases(problem: Problem, layout: Layout, steady: Steady) -> Cases:
    owner, hydrant, flow, outage = numbered(problem.cases)
    switch_of, switches = np.full(problem.network.link_count + 1, NONE), steady.switches
    switch_of[layout.switch_links] = np.arange(len(layout.switch_links))
    closes = [np.isin(np.arange(len(switches.kind)), switch_of[cases.closed]) for cases in problem.cases]
    return Cases(
        count=len(owner),
        time=np.array([cases.time for cases in problem.cases], dtype=np.int64),
        closes=np.array(closes, dtype=np.bool_),
        owner=owner,
        hydrant=np.where(hydrant == NONE, NONE, layout.place[hydrant]),
        flow=flow.astype(np.float64),
        outage=switch_of[outage],
        order=np.arange(len(owner)),
        calm_set=np.full(1, NONE),
        calm_unknowns=steady.unknowns.copy(),
        calm_status=switches.status.copy(),
        calm_setting=switches.setting.copy(),
    )


@inline
def _draw_at(steady: Steady, node: int, flow: float) -> None:
    graph, loads = steady.graph, steady.loads
    offset = as_floats(onwards(loads.offset, loads.spare * graph.row_count))
    while node >= graph.core_count and graph.chain_of[graph.feed[node]] == NONE:
        offset[graph.feed[node]] += flow
        node = graph.parent[node]
    if node >= graph.core_count:
        chain = graph.chain_of[graph.feed[node]]
        for slot in range(graph.feed[node] + WIDTH, graph.first_row[chain // WIDTH + 1] * WIDTH, WIDTH):
            offset[slot] -= flow
        node = graph.end[chain]
    loads.demand[loads.spare * graph.core_count + node] += flow


@routine
def impose(cases: Cases, steady: Steady, case_set: int, case: int) -> None:
    """The demands and the closed links of a case; with NONE, those that the whole set shares."""
    graph, loads, switches = steady.graph, steady.loads, steady.switches
    load, nodes, rows = loads.first_set + case_set, graph.core_count, graph.row_count
    steady.load[0] = loads.spare
    copy(onwards(loads.demand, load * nodes), onwards(loads.demand, loads.spare * nodes), nodes)
    copy(onwards(loads.offset, load * rows), onwards(loads.offset, loads.spare * rows), rows)
    if case != NONE and cases.hydrant[case] != NONE:
        _draw_at(steady, cases.hydrant[case], cases.flow[case])
    for switch in range(graph.switch_count):
        switches.is_shut[switch] &= ~IN_CASE
        if cases.closes[case_set * graph.switch_count + switch] or (
            case != NONE and cases.outage[case] == switch
        ):
            switches.is_shut[switch] |= IN_CASE
            set_status(steady, switch, CLOSED)
