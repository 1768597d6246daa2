"""The links at each node, as flat arrays that a kernel can walk."""

import numpy as np

from wdnd_hpc.model import Indices, Network


def adjacency(network: Network, links: Indices) -> tuple[Indices, Indices, Indices]:
    """(first, neighbour, link) over the given links. A node's lie from first[node] up to first[node + 1]."""
    start, end = network.start[links], network.end[links]
    near, far = np.r_[start, end], np.r_[end, start]
    by_node = np.argsort(near, kind="stable")
    first = np.searchsorted(near[by_node], np.arange(network.node_count + 1))
    return first, far[by_node], np.tile(links, 2)[by_node]
