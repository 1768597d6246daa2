"""The demands and the reservoirs' heads of each period, as the core sees them."""

import numpy as np

from wdnd_hpc.compiled.struct import Array, Struct, lane_array
from wdnd_hpc.hydraulics.operated.steady.layout import Layout
from wdnd_hpc.model import Floats, Indices, Network, Problem


class Loads(Struct):
    """A *load* is a period unlike any before it, or else a set of cases."""

    last_period: int
    load_of: Array
    """By pattern period, counted from the first."""
    first_set: int
    spare: int
    """The load of the first set of cases; and one more, with demands alone, for the case in hand."""
    period: Array
    """By load: the network's first period with it."""
    demand: Array
    """(loads, nodes of the core). A chain's own demand is drawn at its end."""
    offset: Array
    """(loads, rows): a pipe's flow, less that of its chain."""
    total: Array
    """By load: the sum of the demands above zero."""
    reservoir_count: int
    reservoir: Array
    reservoir_head: Array
    """(loads, reservoirs)."""
    speed: Array
    """(loads, switches): NaN but for a pump that follows a pattern."""


def _speeds(network: Network, layout: Layout) -> Floats:
    speed = np.full((network.period_count, layout.graph.switch_count), np.nan)
    for pump in network.equipment.pumps:
        if pump.speeds is not None:
            speed[:, layout.switch_of(pump.link)] = pump.speeds
    return speed


def _distinct(network: Network, *tables: Floats) -> tuple[Indices, Indices]:
    """The periods that are loads, and the load of each pattern period."""
    number: dict[bytes, int] = {}
    keys = (b"".join(row.tobytes() for row in rows) for rows in zip(*tables, strict=True))
    load = np.array([number.setdefault(key, len(number)) for key in keys])
    seconds, periods = network.timeline or (network.period_times, np.arange(network.period_count))
    slots = (seconds + network.operation.times.pattern_start) // network.operation.times.pattern_step
    first_steps = np.searchsorted(slots, np.arange(slots[0], slots[-1] + 1))
    return np.unique(load, return_index=True)[1], load[periods[first_steps]]


def _gather(layout: Layout, by_junction: Floats) -> tuple[Floats, Array]:
    """`Loads.demand` and `Loads.offset`."""
    graph, count = layout.graph, len(by_junction)
    drawn = np.zeros((graph.node_count, count))
    drawn[: by_junction.shape[1]] = by_junction.T
    offset = lane_array(count, graph.row_count)
    by_slot = np.asarray(offset).reshape(count, -1).T
    for hop in layout.dead_ends:
        by_slot[layout.slot_of[hop.link]] = drawn[hop.end]
        drawn[hop.start] += drawn[hop.end]
    for chain in layout.chains:
        for hop in chain[1:]:
            by_slot[layout.slot_of[hop.link]] = -drawn[hop.start]
            drawn[hop.end] += drawn[hop.start]
    return drawn[np.argsort(layout.place)[: graph.core_count]].T.copy(), offset


def new_loads(problem: Problem, layout: Layout, datum: float) -> Loads:
    network = problem.network
    speed = _speeds(network, layout)
    of_day, load_of = _distinct(network, network.demand, network.source_head, speed)
    periods = np.array([*of_day, *(cases.period for cases in problem.cases)])
    by_junction = np.vstack([network.demand[of_day], *(cases.demand for cases in problem.cases)])
    sources = np.arange(network.junction_count, network.node_count)
    is_reservoir = ~np.isin(sources, [tank.node for tank in network.equipment.tanks])
    demand, offset = _gather(layout, np.vstack([by_junction, by_junction[0]]))
    return Loads(
        last_period=len(load_of) - 1,
        load_of=load_of,
        first_set=len(of_day),
        spare=len(periods),
        period=periods,
        demand=demand,
        offset=offset,
        total=by_junction.clip(0).sum(axis=1),
        reservoir_count=int(is_reservoir.sum()),
        reservoir=layout.place[sources[is_reservoir]],
        reservoir_head=np.ascontiguousarray(network.source_head[periods][:, is_reservoir] - datum),
        speed=speed[periods],
    )
