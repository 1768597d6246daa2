"""Pipes that cannot carry the demand behind them within the velocity limit, whatever the design."""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.model import Floats, Indices, Problem

_STEPS = 100_000_000
"""The whole demand in whole numbers, which SciPy's maximum flow needs."""


class Bottleneck(NamedTuple):
    pipes: Indices
    flow: float
    """m³/s that must pass through them."""
    capacity: float


def _capacities(problem: Problem) -> Floats:
    network = problem.network
    diameter = network.diameter.copy()
    diameter[problem.ladders.links] = problem.ladders.diameter.max(axis=1)
    capacity = np.pi / 4 * np.where(diameter > 0, diameter, 1.0) ** 2 * problem.limits.speeds(network)
    return np.where(network.always_shut, 0.0, capacity)


def find_bottleneck(problem: Problem, period: int) -> Bottleneck | None:
    """The narrowest cut between the sources and the demands of a period, if it is too narrow."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    network, capacity = problem.network, _capacities(problem)
    demand = network.demand[period]
    total = demand.clip(min=0).sum()
    if total <= 0:
        return None
    source, sink = network.junction_count, network.junction_count + 1  # the sources are merged into one
    start, end, junctions = network.start.clip(max=source), network.end.clip(max=source), np.arange(source)
    tails = np.concatenate([start, end, junctions, np.full(source, source)])
    heads = np.concatenate([end, start, np.full(source, sink), junctions])
    room = np.concatenate([capacity, capacity, demand, -demand]).clip(0, 2 * total) / total * _STEPS
    graph = csr_array((np.ceil(room), (tails, heads)), shape=(sink + 1, sink + 1))
    graph = graph.minimum(2 * _STEPS).astype(np.int32)
    left = (graph - maximum_flow(graph, source, sink).flow) > 0
    is_fed = np.isin(np.arange(sink), breadth_first_order(left, source, return_predecessors=False))
    pipes = np.flatnonzero((is_fed[start] != is_fed[end]) & (capacity > 0))
    found = Bottleneck(pipes, float(demand[~is_fed[:source]].sum()), float(capacity[pipes].sum()))
    return found if len(pipes) and found.flow > found.capacity else None
