"""A supply forest: each junction is fed by one pipe, so that flows are known without a solve."""

import numpy as np

from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.compiled.struct import Array, Struct, lane_array
from wdnd_hpc.hydraulics.head_loss import HAZEN_WILLIAMS_POWER, link_diameters, typical_resistance
from wdnd_hpc.model import Bools, Floats, HeadLossLaw, Indices, Network, Problem
from wdnd_hpc.model.options import Option
from wdnd_hpc.search.adjacency import adjacency
from wdnd_hpc.search.anneal.forest_loads import fires_of
from wdnd_hpc.search.shortest_paths import shortest_path_forest

LEVELS = 64
"""The steps into which the head between the highest reservoir and the lowest junction's minimum is cut."""
MOST_PERIODS = 24


class Forest(Struct):
    """Heads are measured as depths below the highest reservoir, in levels."""

    junction_count: int
    node_count: int
    type_count: int
    block_count: int
    first: Array
    neighbour: Array
    link: Array
    """A node's open pipes lie from first[node] up to first[node + 1]."""
    on_loop: Array
    """By node: false in the dead ends, which can be fed in one way only."""
    demand: Array
    """(nodes, blocks of periods)."""
    has_fires: int
    day_weight: float
    fire: Array
    fire_base: Array
    """By node; see `Fires`."""
    deepest: Array
    """By node: the depth that a junction may fall to, or that a reservoir stands at."""
    surcharge: Array
    resistance: Array
    capacity: Array
    """(links, types): cost above the cheapest type's, levels lost by q^1.852, and the largest flow."""
    penalty: float
    """The price of a level too deep."""
    parent: Array
    feed: Array
    slot: Array
    """Each node has two rows in the arrays below, so that a move can be undone. This is the one in use."""
    flow: Array
    peak_flow: Array
    fire_below: Array
    base_below: Array
    least_cost: Array
    """Of a junction's feed and all below it, for each depth of its parent. A reservoir has one figure."""
    below_node: Array
    ramp: Array
    """One set of lanes: 0, 1, 2 and so on."""
    order: Array
    """Parents before children."""


def has_forest(problem: Problem) -> bool:
    """Whether flows follow from the demands alone, once each junction has one feed.

    A brief that mostly keeps old pipes lives by their loops, which a forest lacks.
    """
    network = problem.network
    is_new = problem.options.allow(Option.SIZE)
    is_renewal = bool(problem.brief) and (
        len(problem.options.twinned) > 0 or 2 * is_new.sum() < network.link_count
    )
    return not (network.extras or is_renewal) and network.law is not HeadLossLaw.CHEZY_MANNING


def _telling_periods(network: Network) -> Indices:
    """The periods in which most demand peaks, then the heaviest, in whole blocks."""
    peaking = np.bincount(network.demand.argmax(axis=0), network.demand.max(axis=0), network.period_count)
    periods = np.lexsort((-network.demand.sum(axis=1), -peaking))[:MOST_PERIODS]
    return np.pad(periods, (0, -len(periods) % WIDTH), mode="edge")


def _on_loops(network: Network, first: Indices, neighbour: Indices) -> Bools:
    degree, on_loop = np.diff(first), np.ones(network.node_count, dtype=np.bool_)
    dead_ends = np.flatnonzero(degree[: network.junction_count] == 1).tolist()
    for node in dead_ends:
        on_loop[node] = False
        for other in neighbour[first[node] : first[node + 1]].tolist():
            degree[other] -= 1
            if degree[other] == 1 and other < network.junction_count:
                dead_ends.append(other)
    return on_loop


def _depths(problem: Problem, min_pressure: Floats) -> Floats:
    """In metres, by node. Reservoirs stand as in the heaviest period."""
    network = problem.network
    source_head = network.source_head[network.demand.sum(axis=1).argmax()]
    return source_head.max() - np.r_[network.elevation + min_pressure, source_head]


def _capacities(problem: Problem, resistance: Floats) -> Floats:
    network, limits, links = problem.network, problem.limits, problem.ladders.links
    capacity = limits.speeds(network)[:, None] * np.pi / 4 * link_diameters(problem) ** 2
    if limits.gradient is not None:
        most = ((limits.gradient * network.length / 1000)[:, None] / resistance) ** (1 / HAZEN_WILLIAMS_POWER)
        capacity[links] = np.minimum(capacity[links], np.where(problem.ladders.is_laid, most[links], np.inf))
    return capacity


def new_forest(problem: Problem) -> Forest:
    """The forest of shortest paths."""
    network, catalogue, nodes = problem.network, problem.catalogue, problem.network.node_count
    first, neighbour, link = adjacency(network, np.flatnonzero(~network.is_closed))

    periods = _telling_periods(network)
    demand = lane_array(nodes, len(periods) // WIDTH)
    demand.reshape(nodes, -1)[: network.junction_count] = network.demand[periods].T
    fires, sources = fires_of(problem), nodes - network.junction_count
    depths, resistance = _depths(problem, fires.min_pressure), typical_resistance(problem)
    level = float(depths[np.isfinite(depths)].max(initial=1.0)) / (LEVELS - 1)

    surcharge = np.zeros((network.link_count, len(catalogue)))
    pipes, decision = problem.options.pipes, problem.options.decision
    share = network.length[pipes] / np.bincount(decision, network.length[pipes])[decision]
    surcharge[pipes] = (problem.pipe_costs - problem.pipe_costs.min(axis=1, keepdims=True))[decision] * share[
        :, None
    ]
    ramp = lane_array(1)
    ramp[:] = np.arange(WIDTH)
    parent, feed = shortest_path_forest(network)
    return Forest(
        junction_count=network.junction_count,
        node_count=nodes,
        type_count=len(catalogue),
        block_count=len(periods) // WIDTH,
        first=first,
        neighbour=neighbour,
        link=link,
        on_loop=_on_loops(network, first, neighbour),
        demand=demand,
        has_fires=bool(fires.flow.any() or fires.base.any()),
        day_weight=fires.day_weight,
        fire=np.pad(fires.flow, (0, sources)),
        fire_base=np.pad(fires.base, (0, sources)),
        deepest=np.minimum(depths / level, 4 * LEVELS),
        surcharge=surcharge,
        resistance=resistance / level,
        capacity=_capacities(problem, resistance),
        penalty=float(surcharge[pipes].max(axis=1).mean()) * 25 / LEVELS,
        parent=parent,
        feed=feed,
        slot=2 * np.arange(nodes),
        flow=lane_array(2 * nodes, len(periods) // WIDTH),
        peak_flow=np.zeros(2 * nodes),
        fire_below=np.zeros(2 * nodes),
        base_below=np.zeros(2 * nodes),
        least_cost=lane_array(2 * nodes, LEVELS // WIDTH),
        below_node=lane_array(2 * LEVELS // WIDTH + 1),
        ramp=ramp,
        order=np.zeros(nodes, dtype=np.int64),
    )
