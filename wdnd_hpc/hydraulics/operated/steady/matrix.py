"""Heads in a network of conductances, by sparse elimination with a pattern that is fixed once.

    (ground[n] + Σ weight[n, m]) x[n] - Σ weight[n, m] x[m] = right[n]

A pivot is formed as the sum of what is left of a node's conductances, never as a difference. So nothing
cancels, though a closed link conducts 10^13 times less than a wide pipe.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.hydraulics.native.ordering import Pattern

HELD = 1e15
"""The ground of a node whose head is given."""


class Matrix(Struct):
    size: int
    entry_count: int
    first_entry: Array
    first_target: Array
    """By column, and one past the last."""
    row: Array
    targets: Array
    """For each entry and each later one in its column, the entry that their product adds to."""
    weight: Array
    """By entry, and one to spare. `factorise` divides each by its column's pivot."""
    ground: Array
    inverse_pivot: Array
    right: Array
    """The solution takes its place."""


def new_matrix(pattern: Pattern) -> Matrix:
    size, row, column = len(pattern.order), pattern.row, pattern.column
    first_entry = np.searchsorted(column, np.arange(size + 1))
    pairs = [np.add(np.triu_indices(height, 1), first) for first, height in _columns(first_entry)]
    upper, lower = np.concatenate(pairs, axis=1)
    return Matrix(
        size=size,
        entry_count=len(row),
        first_entry=first_entry,
        first_target=np.searchsorted(upper, first_entry),
        row=row.astype(np.int32),
        targets=(pattern.place(row[lower], row[upper]) - 2 * size).astype(np.int32),
        weight=np.zeros(len(row) + 1),
        ground=np.zeros(size),
        inverse_pivot=np.zeros(size),
        right=np.zeros(size),
    )


def _columns(first_entry: Array) -> list[tuple[int, int]]:
    return list(zip(first_entry[:-1].tolist(), np.diff(first_entry).tolist(), strict=True))


@routine
def factorise(matrix: Matrix) -> None:
    """Eliminate the nodes in turn, from the right-hand side too."""
    weight, at = matrix.weight, 0
    for column in range(matrix.size):
        first, last = matrix.first_entry[column], matrix.first_entry[column + 1]
        ground, carried = matrix.ground[column], matrix.right[column]
        pivot = ground
        for entry in range(first, last):
            pivot += weight[entry]
        inverse = matrix.inverse_pivot[column] = 1 / pivot
        for upper in range(first, last):
            share = weight[upper] = weight[upper] * inverse
            matrix.ground[matrix.row[upper]] += share * ground
            matrix.right[matrix.row[upper]] += share * carried
            for lower in range(upper + 1, last):
                weight[matrix.targets[at]] += share * weight[lower]
                at += 1


@routine
def carry_forward(matrix: Matrix, right: Array) -> None:
    """Do to another right-hand side, of numbers or lanes, what `factorise` did to its own."""
    for column in range(matrix.size):
        carried = right[column]
        for entry in range(matrix.first_entry[column], matrix.first_entry[column + 1]):
            right[matrix.row[entry]] += carried * matrix.weight[entry]


@routine
def substitute_back(matrix: Matrix, right: Array) -> None:
    for column in range(matrix.size - 1, -1, -1):
        value = right[column] * matrix.inverse_pivot[column]
        for entry in range(matrix.first_entry[column + 1] - 1, matrix.first_entry[column] - 1, -1):
            value += right[matrix.row[entry]] * matrix.weight[entry]
        right[column] = value


@routine
def invert(matrix: Matrix, diagonal: Array, entries: Array) -> None:
    """After `factorise`, the inverse on the diagonal and wherever the factor has an entry (Takahashi)."""
    weight = matrix.weight
    for column in range(matrix.size - 1, -1, -1):
        first, last = matrix.first_entry[column], matrix.first_entry[column + 1]
        own, at = matrix.inverse_pivot[column], matrix.first_target[column]
        for upper in range(first, last):
            entries[upper] = weight[upper] * diagonal[matrix.row[upper]]
        for upper in range(first, last):
            total, share = entries[upper], weight[upper]
            for lower in range(upper + 1, last):
                between = entries[matrix.targets[at]]
                total += weight[lower] * between
                entries[lower] += share * between
                at += 1
            entries[upper] = total
            own += share * total
        diagonal[column] = own
