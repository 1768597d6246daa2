"""The nodes that are stranded: behind pipes that are left out, out of service, or closed for good."""

import numpy as np

from wdnd_hpc.compiled.kernel import routine
from wdnd_hpc.compiled.lanes import as_floats
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.hydraulics.engine import CUT_OFF_VIOLATION
from wdnd_hpc.hydraulics.operated.steady.layout import Layout, slot_of_switch
from wdnd_hpc.hydraulics.operated.steady.newton import spread_heads
from wdnd_hpc.hydraulics.operated.steady.state import Steady, fall_along
from wdnd_hpc.hydraulics.operated.steady.switches import BY_DESIGN, CHECK_VALVE, CLOSED
from wdnd_hpc.model import Problem

ABSURD_HEAD = 3000.0
"""Closed links leak. So much head across one means that water is forced through it."""


class Supply(Struct):
    is_dead: Array
    """By switch: it never brings water."""
    is_stranded: Array
    """By node of the core."""
    stranded_count: Array
    queue: Array


def new_supply(problem: Problem, layout: Layout) -> Supply:
    graph, is_dead = layout.graph, np.ones(layout.graph.switch_count, dtype=np.bool_)
    is_dead[: len(layout.switch_links)] = problem.network.always_shut[layout.switch_links]
    is_stranded, queue = (
        np.zeros(graph.core_count, dtype=np.bool_),
        np.zeros(graph.core_count, dtype=np.int64),
    )
    return Supply(is_dead, is_stranded, np.zeros(1, dtype=np.int64), queue)


@routine
def shut_absent_pipes(steady: Steady) -> None:
    pipes, switches = steady.pipes, steady.switches
    for switch in range(steady.graph.switch_count):
        switches.is_shut[switch] = 0
        if switches.kind[switch] <= CHECK_VALVE:
            slot = slot_of_switch(steady.graph, switch)
            switches.is_shut[switch] = BY_DESIGN * pipes.is_absent[slot * pipes.rung_count + pipes.rung[slot]]


@routine
def find_stranded(supply: Supply, steady: Steady) -> None:
    graph, count, done = steady.graph, 0, 0
    for node in range(graph.core_count):
        supply.is_stranded[node], supply.queue[count] = steady.ground[node] == 0, node
        count += steady.ground[node] > 0
    while done < count:
        node = supply.queue[done]
        done += 1
        for k in range(graph.first_touch[node], graph.first_touch[node + 1]):
            chain = graph.touch[k] >> 1
            other, switch = graph.start[chain] + graph.end[chain] - node, chain - graph.first_switch
            is_barred = switch >= 0 and (supply.is_dead[switch] | steady.switches.is_shut[switch]) != 0
            if supply.is_stranded[other] and not is_barred:
                supply.is_stranded[other], supply.queue[count] = False, other
                count += 1
    supply.stranded_count[0] = graph.core_count - count


@routine
def heads_and_cut_offs(supply: Supply, steady: Steady) -> float:
    """Spread the heads, with NaN where they mean nothing. Returns the violation of those who are cut off."""
    graph, total, head = steady.graph, 0.0, as_floats(steady.node_head)
    spread_heads(steady)
    for switch in range(graph.switch_count):
        if steady.switches.status[switch] <= CLOSED:
            total += CUT_OFF_VIOLATION * (abs(fall_along(steady, graph.first_switch + switch)) > ABSURD_HEAD)
    if supply.stranded_count[0]:
        for node in range(graph.core_count):
            if supply.is_stranded[node] and steady.loads.demand[steady.load[0] * graph.core_count + node]:
                total += CUT_OFF_VIOLATION
            elif supply.is_stranded[node] and abs(head[node]) < ABSURD_HEAD:
                head[node] = np.nan
        for node in range(graph.core_count, graph.node_count):
            head[node] += 0 * head[graph.parent[node]]
    return total
