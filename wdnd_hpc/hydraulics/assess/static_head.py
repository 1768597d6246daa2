"""Junctions that need more head than can reach them, whatever the design.

head(junction) ≤ max over the ways from a source of  source's head + lifts of pumps,  cut down at each PRV
"""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.hydraulics.assess.observed import TOLERANCE
from wdnd_hpc.model import Floats, Indices, Network, Problem
from wdnd_hpc.model.equipment import Pump, ValveKind
from wdnd_hpc.model.options import Option
from wdnd_hpc.model.reach import components


class TooHigh(NamedTuple):
    junctions: Indices
    """The furthest out of reach first."""
    head: float
    """The most that the first can have."""
    limiter: int
    """What sets that: a source's node, or `node_count` plus a link."""
    period: int


def _shutoff_head(pump: Pump, network: Network) -> float:
    if pump.curve is None:
        return np.inf
    flow, head = pump.curve
    most = (
        head[0] * 1.334
        if len(head) == 1
        else head[0] + flow[0] * max(0, (head[0] - head[1]) / (flow[1] - flow[0]))
    )
    set_to = [action.setting or 1.0 for action in network.operation.actions if action.link == pump.link]
    return float(most * max(pump.speed, *set_to, *([0] if pump.speeds is None else pump.speeds)) ** 2)


def _steps(network: Network) -> list[tuple[int, int, int, float, float]]:
    """(link, from node, to node, lift, ceiling) for each link that is one-way or can raise the head."""
    lift = {pump.link: _shutoff_head(pump, network) for pump in network.equipment.pumps}
    ceiling, steps = {}, []
    for valve in network.equipment.valves:
        link, end = valve.link, network.end[valve.link]
        if valve.kind is ValveKind.PRV and network.is_one_way[link]:
            ceiling[link] = network.elevation[end] + (valve.setting or 0.0)
        elif valve.kind is ValveKind.PBV:
            steps += [(link, end, network.start[link], np.inf, np.inf)]
    for link in np.flatnonzero(network.is_one_way & ~network.always_shut).tolist():
        steps.append(
            (link, network.start[link], network.end[link], lift.get(link, 0.0), ceiling.get(link, np.inf))
        )
    return steps


def highest_heads(network: Network, period: int) -> tuple[Floats, Indices]:
    """By junction, with what limits each. The zones are what plain pipes join."""
    plain = ~network.is_one_way & ~network.always_shut
    zone = components(network.node_count, network.start[plain], network.end[plain])
    head, limiter = np.full(zone.max() + 1, -np.inf), np.zeros(zone.max() + 1, dtype=np.int64)
    for source in np.argsort(network.source_head[period], kind="stable")[::-1] + network.junction_count:
        if head[zone[source]] == -np.inf:
            head[zone[source]], limiter[zone[source]] = (
                network.source_head[period, source - network.junction_count],
                source,
            )
    head[zone[np.flatnonzero(network.demand[period] < 0)]] = np.inf
    steps = _steps(network)
    for rounds in range(2 * len(steps) + 2):
        before = head.copy()
        for link, start, end, lift, ceiling in steps:
            # Still rising after so many rounds, it lies on a loop through a pump.
            raised = -np.inf if head[zone[start]] == -np.inf else head[zone[start]] + lift
            if min(raised, ceiling) > head[zone[end]]:
                head[zone[end]] = min(raised if rounds <= len(steps) else np.inf, ceiling)
                limiter[zone[end]] = (
                    network.node_count + link if lift or ceiling < raised else limiter[zone[start]]
                )
        if np.array_equal(before, head):
            break
    own = zone[: network.junction_count]
    return head[own], limiter[own]


def find_too_high(problem: Problem) -> TooHigh | None:
    network = problem.network
    # With tanks, the levels after the start depend on the design.
    period = 0 if network.equipment.tanks else int(network.source_head.max(axis=1).argmin())
    head, limiter = highest_heads(network, period)
    with np.errstate(invalid="ignore"):
        short = np.where(np.isfinite(head), network.elevation + problem.limits.min_pressure - head, -np.inf)
    if problem.options.allow(Option.OMIT).any():  # a junction that is left unconnected has no limit
        short[~network.demand.any(axis=0)] = -np.inf
    if not len(junctions := np.flatnonzero(short > TOLERANCE)):
        return None
    junctions = junctions[np.argsort(-short[junctions], kind="stable")]
    return TooHigh(junctions, float(head[junctions[0]]), int(limiter[junctions[0]]), period)
