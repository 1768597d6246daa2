"""Which nodes water can reach. It does without SciPy, which would slow the reading of every file."""

from collections.abc import Iterable

import numpy as np

from wdnd_hpc.model.types import Bools, Indices


def unreached(node_count: int, start: Indices, end: Indices, sources: Iterable[int]) -> Bools:
    """By node, whether no path of these links joins it to one of the sources."""
    neighbours: list[list[int]] = [[] for _ in range(node_count)]
    for one, other in zip(start.tolist(), end.tolist(), strict=True):
        neighbours[one].append(other)
        neighbours[other].append(one)
    queue, is_dry = list(sources), [True] * node_count
    for node in queue:
        is_dry[node] = False
    for node in queue:
        for neighbour in neighbours[node]:
            if is_dry[neighbour]:
                is_dry[neighbour] = False
                queue.append(neighbour)
    return np.array(is_dry)
