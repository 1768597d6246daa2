"""Which junctions water can reach."""

import numpy as np

from wdnd_hpc.model.network import Network
from wdnd_hpc.model.types import Bools, Indices


def unreached_junctions(network: Network, usable: Bools) -> Indices:
    """The junctions that no path of usable links joins to a source."""
    neighbours: list[list[int]] = [[] for _ in range(network.node_count)]
    for start, end in zip(network.start[usable].tolist(), network.end[usable].tolist(), strict=True):
        neighbours[start].append(end)
        neighbours[end].append(start)
    queue = list(range(network.junction_count, network.node_count))
    unreached = [node < network.junction_count for node in range(network.node_count)]
    for node in queue:
        for neighbour in neighbours[node]:
            if unreached[neighbour]:
                unreached[neighbour] = False
                queue.append(neighbour)
    return np.flatnonzero(unreached)


def always_shut(network: Network) -> Bools:
    """The closed pipes. With controls or rules none counts, since it may be opened."""
    return network.is_closed & network.is_pipe & {"controls", "rules"}.isdisjoint(network.extras)


def cut_off_junctions(network: Network) -> Indices:
    """The junctions behind pipes that are always shut."""
    shut = always_shut(network)
    return unreached_junctions(network, ~shut) if shut.any() else np.zeros(0, dtype=np.int64)
