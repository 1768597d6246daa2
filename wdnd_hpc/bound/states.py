"""Which steady states the bound uses. Any choice gives a valid bound, and each state slows it."""

import math

import numpy as np
from scipy.sparse.csgraph import dijkstra

from wdnd_hpc.bound.commodities import as_graph
from wdnd_hpc.bound.proof.description import Description, SteadyState
from wdnd_hpc.bound.proof.relaxation import is_usable
from wdnd_hpc.model import Floats, Indices

_LEAST_GAIN = 0.001
"""The share by which a state must raise the rough cost of a tree of shortest paths."""
_FREE_SLOTS, _MOST_SLOTS, _MOST_LOOKED_AT = 100, 6_000, 500_000
"""States times links: taken in any case, taken at most, and compared."""
_DAY = 24


def choose_states(description: Description) -> Indices:
    """Add the state that asks for most beyond those in hand, while that is worth it. None may be usable."""
    links, count = description.link_count, description.state_count
    spread = np.linspace(0, count - 1, min(count, _MOST_LOOKED_AT // links + 1)).astype(np.int64)
    states = {
        number: description.state(number) for number in sorted({*range(min(count, _DAY)), *spread.tolist()})
    }
    needs = {
        number: description.length * _bores(description, state) ** 1.3
        for number, state in states.items()
        if is_usable(state)
    }
    if not needs:
        return np.zeros(0, dtype=np.int64)
    numbers, need = list(needs), np.array(list(needs.values()))
    chosen: list[int] = []
    met = description.length * description.diameter.min(axis=1) ** 1.3
    while numbers:
        gain = np.maximum(need - met, 0).sum(axis=1)
        best, slots = int((gain + 1e-6 * need.sum(axis=1)).argmax()), (len(chosen) + 1) * links
        if chosen and slots > _FREE_SLOTS and (slots > _MOST_SLOTS or gain[best] <= _LEAST_GAIN * met.sum()):
            break
        chosen.append(numbers.pop(best))
        met, need = np.maximum(met, need[best]), np.delete(need, best, axis=0)
    return np.array(chosen)


def rough_excess(description: Description, states: Indices) -> float:
    """Roughly what carrying the water adds to the cheapest options' cost. It sets the scale of prices."""
    bore = np.max([_bores(description, description.state(state)) for state in states.tolist()], axis=0)
    short = np.zeros(description.cost.shape)
    np.add.at(short, description.decision, description.diameter**2.6 - bore[:, None] ** 2.6)
    short = np.where(np.isfinite(description.cost), np.minimum(short, 0), -np.inf)
    excess = description.cheapest(short == short.max(axis=1, keepdims=True)) - description.cheapest()
    return max(excess, description.typical_cost)


def _bores(description: Description, state: SteadyState) -> Floats:
    """By link: its diameter, were the water to take the shortest paths at even gradients."""
    shut = state.closed | (description.diameter == 0).all(axis=1)
    graph, links = as_graph(description, np.where(shut, 1e6, 1) * description.length)
    junctions, nodes = description.junction_count, description.node_count
    distance, parent, source = dijkstra(
        graph, indices=np.arange(junctions, nodes), min_only=True, return_predecessors=True
    )
    spare = state.source_head[source[:junctions] - junctions] - state.least_head
    flow = np.pad(state.demand, (0, nodes - junctions)).tolist()
    gradient = np.pad(spare.clip(0.1) / distance[:junctions], (0, nodes - junctions)).tolist()
    order = np.argsort(-distance[:junctions], kind="stable")
    for node, above in zip(order.tolist(), parent[order].tolist(), strict=True):
        flow[above] += flow[node]
        gradient[above] = min(gradient[above], gradient[node])
    entries = np.repeat(np.arange(nodes), np.diff(graph.indptr)) * nodes + graph.indices
    link = links[np.searchsorted(entries, np.arange(junctions) * nodes + parent[:junctions])]
    carried, allowed = np.array(flow[:junctions]), np.array(gradient[:junctions])
    fastest = state.max_velocity[link]
    diameter = np.zeros(description.link_count)
    diameter[link] = np.maximum(
        np.sqrt(4 / math.pi * carried / fastest), (1.3e-3 * carried**1.852 / allowed) ** 0.205
    )
    return diameter
