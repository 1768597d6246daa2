"""The pipes that ILS+ reduces last."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from wdnd_hpc.model import Bools, Indices, Network

_LEAST_LENGTH = 1e-6
"""Pumps and valves have no length, and a sparse graph has no edge of length 0."""


def path_list(network: Network, alpha: float) -> Bools:
    """Path-List: the links on the shortest paths from the largest base demands to their nearest sources."""
    link_between = _shortest_open_links(network)
    parent = _shortest_path_tree(network, np.array(list(link_between.values()), dtype=np.int64)).tolist()
    on_path = np.zeros(network.link_count, dtype=np.bool_)
    for node in _largest_demands(network, alpha).tolist():
        while parent[node] >= 0:
            link = link_between[frozenset((node, parent[node]))]
            if on_path[link]:
                break
            on_path[link] = True
            node = parent[node]
    return on_path


def _largest_demands(network: Network, alpha: float) -> Indices:
    base_demand = np.zeros(network.node_count)
    base_demand[: network.junction_count] = network.demand.min(axis=0)
    return np.flatnonzero(base_demand.max() - base_demand <= alpha * np.ptp(base_demand))


def _shortest_open_links(network: Network) -> dict[frozenset[int], int]:
    """For each pair of neighbours, the shortest of the links between them."""
    longest_first = np.argsort(-network.length, kind="stable")
    links = longest_first[~network.is_closed[longest_first]]
    ends = zip(network.start[links].tolist(), network.end[links].tolist(), strict=True)
    return dict(zip(map(frozenset, ends), links.tolist(), strict=True))


def _shortest_path_tree(network: Network, links: Indices) -> Indices:
    """Each node's next node on the way to its nearest source, or a negative number."""
    ends = network.start[links].astype(np.int32), network.end[links].astype(np.int32)
    graph = csr_array((np.maximum(network.length[links], _LEAST_LENGTH), ends), (network.node_count,) * 2)
    sources = np.arange(network.junction_count, network.node_count)
    return dijkstra(graph, directed=False, indices=sources, min_only=True, return_predecessors=True)[1]
