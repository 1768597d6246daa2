"""Which junctions water can reach."""

import numpy as np

from wdnd_hpc.model import Bools, Indices, Network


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


def cut_off_junctions(network: Network) -> Indices:
    """The junctions behind closed pipes. With controls or rules there are none, since a pipe may open."""
    shut = network.is_closed & network.is_pipe
    if not shut.any() or {"controls", "rules"} & set(network.extras):
        return np.zeros(0, dtype=np.int64)
    return unreached_junctions(network, ~shut)
