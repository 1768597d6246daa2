"""Which nodes water can reach. It does without SciPy, which would slow the reading of every file."""

from collections.abc import Iterable

import numpy as np

from wdnd_hpc.model.types import Bools, Indices


def unreached(node_count: int, start: Indices, end: Indices, sources: Iterable[int]) -> Bools:
    """By node, whether no path leads there from one of the sources, along links from start to end."""
    neighbours: list[list[int]] = [[] for _ in range(node_count)]
    for one, other in zip(start.tolist(), end.tolist(), strict=True):
        neighbours[one].append(other)
    queue, is_dry = list(sources), [True] * node_count
    for node in queue:
        is_dry[node] = False
    for node in queue:
        for neighbour in neighbours[node]:
            if is_dry[neighbour]:
                is_dry[neighbour] = False
                queue.append(neighbour)
    return np.array(is_dry)


def adjacency(node_count: int, start: Indices, end: Indices) -> tuple[Indices, Indices, Indices]:
    """(first, neighbour, place of the link). A node's lie from first[node] up to first[node + 1]."""
    near, far = np.r_[start, end], np.r_[end, start]
    by_node = np.argsort(near, kind="stable")
    return (
        np.searchsorted(near[by_node], np.arange(node_count + 1)),
        far[by_node],
        by_node % max(len(start), 1),
    )


def components(node_count: int, start: Indices, end: Indices) -> Indices:
    """By node, a number from 0 that it shares with all that these links join it to."""
    root = list(range(node_count))

    def top(node: int) -> int:
        while root[node] != node:
            root[node] = node = root[root[node]]
        return node

    for one, other in zip(start.tolist(), end.tolist(), strict=True):
        root[top(one)] = top(other)
    return np.unique([top(node) for node in range(node_count)], return_inverse=True)[1]
