"""The links at each node, as flat arrays that a kernel can walk."""

from wdnd_hpc.model import Indices, Network, reach


def adjacency(network: Network, links: Indices) -> tuple[Indices, Indices, Indices]:
    """(first, neighbour, link) over the given links. A node's lie from first[node] up to first[node + 1]."""
    first, neighbour, place = reach.adjacency(network.node_count, network.start[links], network.end[links])
    return first, neighbour, links[place]
