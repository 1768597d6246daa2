"""The order in which a sparse symmetric matrix is eliminated, and the entries that this fills."""

import heapq
from dataclasses import dataclass

import numpy as np

from wdnd_hpc.model import Indices


@dataclass(frozen=True)
class Pattern:
    """Where the factor has entries."""

    order: list[int]
    """The original row that takes each place."""
    row: Indices
    column: Indices
    """The entries below the diagonal, by column and then row."""

    def place(self, row: Indices, column: Indices) -> Indices:
        """Where entries below the diagonal lie among the values."""
        size = len(self.order)
        return 2 * size + np.searchsorted(self.column * size + self.row, column * size + row)

    @property
    def operation_count(self) -> int:
        heights = np.bincount(self.column)
        return int((heights * (heights + 3) // 2).sum())


def _depth_first(eliminated: dict[int, set[int]]) -> list[int]:
    """An order with the same fill, in which rows that touch the same entries follow each other.

    Each row comes after the rows that update it, and directly after the tallest of its children.
    """
    turn = {row: k for k, row in enumerate(eliminated)}
    children: dict[int | None, list[int]] = {}
    for row in sorted(eliminated, key=lambda row: len(eliminated[row])):
        children.setdefault(min(eliminated[row], key=turn.__getitem__, default=None), []).append(row)
    backwards, waiting = [], children.get(None, [])
    while waiting:
        backwards.append(waiting.pop())
        waiting += children.get(backwards[-1], [])
    return backwards[::-1]


def minimum_degree(coupled: list[set[int]]) -> Pattern:
    """Order the rows for little fill. `coupled[i]`, the other columns of row i, is used up."""
    queue = [(len(others), row) for row, others in enumerate(coupled)]
    heapq.heapify(queue)
    eliminated: dict[int, set[int]] = {}
    while queue:
        degree, row = heapq.heappop(queue)
        if row in eliminated or degree != len(coupled[row]):
            continue
        others = eliminated[row] = coupled[row]
        for other in others:
            coupled[other] |= others
            coupled[other] -= {row, other}
            heapq.heappush(queue, (len(coupled[other]), other))
    order = _depth_first(eliminated)
    place = {row: k for k, row in enumerate(order)}
    entries = sorted((place[column], place[row]) for column in order for row in eliminated[column])
    columns, rows = np.array(entries, dtype=np.int64).reshape(-1, 2).T
    return Pattern(order, rows, columns)
