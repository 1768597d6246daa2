"""Check valves that are shut in every design that holds.

Water that has passed one has at most the head that can reach it. If every way on meets a junction
that needs more before it meets a demand, the valve can pass nothing. While open it pins the heads behind
it, so that no change of pipe seems to help. An engine that takes it for shut gives the same verdicts, and
violations that lead somewhere.
"""

from dataclasses import replace

import numpy as np

from wdnd_hpc.hydraulics.assess.static_head import highest_heads
from wdnd_hpc.model import Bools, Problem
from wdnd_hpc.model.cases import NONE
from wdnd_hpc.model.reach import unreached

ROOM = 0.01
"""Metres."""


def _takes_water(problem: Problem) -> Bools:
    """By node: whether water can leave the pipes there, or be lifted."""
    network, equipment = problem.network, problem.network.equipment
    takes = np.ones(network.node_count, dtype=np.bool_)
    takes[: network.junction_count] = np.any(
        [*network.demand, *(cases.demand for cases in problem.cases)], axis=0
    )
    for cases in problem.cases:
        takes[cases.hydrant[cases.hydrant != NONE]] = True
    takes[[emitter.junction for emitter in equipment.emitters]] = True
    takes[network.start[~network.is_pipe]] = takes[network.end[~network.is_pipe]] = True
    return takes


def with_idle_feeds_shut(problem: Problem) -> Problem:
    network, junctions = problem.network, problem.network.junction_count
    valves = [link for link in network.equipment.check_valves if network.end[link] < junctions]
    if network.equipment.tanks or not valves:
        return problem
    heads = [
        np.r_[highest_heads(network, period)[0], network.source_head[period]]
        for period in range(network.period_count)
    ]
    least = np.min(
        [limits.min_pressure for limits in (problem.limits, *(cases.limits for cases in problem.cases))],
        axis=0,
    )
    most, needed = (
        np.max(heads, axis=0),
        np.r_[network.elevation + least, np.full(network.node_count - junctions, -np.inf)],
    )
    takes_water, shut = _takes_water(problem), []
    for link in valves:
        is_low = needed <= most[network.start[link]] + ROOM
        ways = is_low[network.start] & is_low[network.end] & ~network.mask([link])
        start, end = (
            np.r_[network.start[ways], network.end[ways]],
            np.r_[network.end[ways], network.start[ways]],
        )
        if not (takes_water & is_low & ~unreached(network.node_count, start, end, [network.end[link]])).any():
            shut.append(link)
    kept = tuple(link for link in network.equipment.check_valves if link not in shut)
    closed = replace(
        network,
        is_closed=network.is_closed | network.mask(shut),
        equipment=replace(network.equipment, check_valves=kept),
    )
    return (
        replace(problem, network=closed)
        if shut and not len(np.setdiff1d(closed.cut_off_junctions, network.cut_off_junctions))
        else problem
    )
