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
    level: Indices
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


def minimum_degree(coupled: list[set[int]]) -> Pattern:
    """Order the rows for little fill. `coupled[i]`, the other columns of row i, is used up."""
    queue = [(len(others), row) for row, others in enumerate(coupled)]
    heapq.heapify(queue)
    level = [0] * len(coupled)
    eliminated: dict[int, set[int]] = {}
    while queue:
        degree, row = heapq.heappop(queue)
        if row in eliminated or degree != len(coupled[row]):
            continue
        others = eliminated[row] = coupled[row]
        for other in others:
            coupled[other] |= others
            coupled[other] -= {row, other}
            level[other] = max(level[other], level[row] + 1)
            heapq.heappush(queue, (len(coupled[other]), other))
    order = sorted(eliminated, key=level.__getitem__)
    place = {row: k for k, row in enumerate(order)}
    entries = sorted((place[column], place[row]) for column in order for row in eliminated[column])
    columns, rows = np.array(entries, dtype=np.int64).reshape(-1, 2).T
    return Pattern(order, np.array([level[row] for row in order], dtype=np.int64), rows, columns)
