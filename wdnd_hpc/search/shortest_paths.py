"""The shortest way from every junction to a source."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from wdnd_hpc.model import Indices, Network

_LEAST_LENGTH = 1e-6
"""Pumps and valves have no length, and a sparse graph has no edge of length 0."""


def shortest_path_forest(network: Network) -> tuple[Indices, Indices]:
    """By node, the next node towards its nearest source and the open link to it; -1 where there is none."""
    count = network.node_count
    links = np.flatnonzero(~network.is_closed)
    links = links[np.argsort(network.length[links], kind="stable")]
    low, high = np.sort([network.start[links], network.end[links]], axis=0)
    pairs, shortest = np.unique(low * count + high, return_index=True)
    ends = low[shortest].astype(np.int32), high[shortest].astype(np.int32)
    graph = csr_array((np.maximum(network.length[links[shortest]], _LEAST_LENGTH), ends), (count, count))
    sources = np.arange(network.junction_count, count)
    found = dijkstra(graph, directed=False, indices=sources, min_only=True, return_predecessors=True)[1]
    parent, feed = np.maximum(found, -1).astype(np.int64), np.full(count, -1)
    (fed,) = np.nonzero(parent >= 0)
    low, high = np.sort([fed, parent[fed]], axis=0)
    feed[fed] = links[shortest[np.searchsorted(pairs, low * count + high)]]
    return parent, feed
