"""Sparse LDLᵀ elimination, column by column, with a pattern that is fixed once.

    J x = b,   J = L D Lᵀ

The values lie in one array: the diagonal, then the right-hand side, then the entries below the diagonal.
Loads and stores set the pace, so a column that has a twin is eliminated together with it: the two update the
same values, which are then fetched once.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import Lanes, larger, spread
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.hydraulics.native.ordering import Pattern
from wdnd_hpc.model import Bools, Indices

PIVOT_FLOOR = 1e-6
"""The part of its diagonal that a pivot keeps at least. Below that, float32 leaves only noise."""
SHORTEST_TWIN = 4


class System(Struct):
    """Eight linear systems of one pattern."""

    size: int
    entry_count: int
    first_entry: Array
    first_target: Array
    """By column, and one past the last."""
    row: Array
    """By entry."""
    targets: Array
    """For each entry and each later one in its column, the entry that their product is taken from."""
    has_twin: Array
    """By column: whether its rows are the next column, and all the rows of that one."""
    values: Array
    inverse_pivot: Array
    solution: Array


def _twins(pattern: Pattern, first_entry: Indices) -> Bools:
    height = np.diff(first_entry)
    tall = np.flatnonzero(height >= SHORTEST_TWIN)
    has_twin = np.zeros(len(height), dtype=np.bool_)
    has_twin[tall] = (pattern.row[first_entry[tall]] == tall + 1) & (height[tall + 1] == height[tall] - 1)
    return has_twin


def build_system(pattern: Pattern) -> System:
    size, row, column = len(pattern.order), pattern.row, pattern.column
    first_entry, entry = np.searchsorted(column, np.arange(size + 1)), np.arange(len(row))
    later = first_entry[column + 1] - entry - 1
    first_target = np.concatenate([[0], np.cumsum(later)])
    upper = np.repeat(entry, later)
    lower = upper + 1 + np.arange(len(upper)) - first_target[upper]
    return System(
        size=size,
        entry_count=len(row),
        first_entry=first_entry,
        first_target=first_target[first_entry],
        row=row.astype(np.int32),
        targets=(pattern.place(row[lower], row[upper]) - 2 * size).astype(np.int32),
        has_twin=_twins(pattern, first_entry),
        values=lane_array(2 * size + len(row)),
        inverse_pivot=lane_array(size),
        solution=lane_array(size),
    )


@inline
def _parts(system: System, values: Array) -> tuple[Array, Array, Array]:
    return values, onwards(values, system.size), onwards(values, 2 * system.size)


@inline
def _invert_pivot(system: System, column: int) -> Lanes:
    inverse = 1 / larger(system.values[column], system.inverse_pivot[column])
    system.inverse_pivot[column] = inverse
    return inverse


@inline
def _eliminate(system: System, column: int, count: int) -> Lanes:
    """Take a column from the first so many of the columns that it updates. Returns its inverse pivot."""
    diagonal, right, entries = _parts(system, system.values)
    first, last, at = system.first_entry[column], system.first_entry[column + 1], system.first_target[column]
    inverse, carried = _invert_pivot(system, column), right[column]
    for upper in range(first, first + count):
        factor, row = entries[upper] * inverse, system.row[upper]
        diagonal[row] -= factor * entries[upper]
        right[row] -= factor * carried
        for lower in range(upper + 1, last):
            entries[system.targets[at]] -= factor * entries[lower]
            at += 1
    return inverse


@inline
def _eliminate_twins(system: System, column: int) -> None:
    diagonal, right, entries = _parts(system, system.values)
    twin, inverse = column + 1, _eliminate(system, column, 1)
    first, last, at = system.first_entry[twin], system.first_entry[twin + 1], system.first_target[twin]
    twin_inverse, carried, twin_carried = _invert_pivot(system, twin), right[column], right[twin]
    beside = onwards(entries, first - last)  # the first column's entries, by the numbers of the twin's
    for upper in range(first, last):
        factor, twin_factor, row = beside[upper] * inverse, entries[upper] * twin_inverse, system.row[upper]
        diagonal[row] = diagonal[row] - factor * beside[upper] - twin_factor * entries[upper]
        right[row] = right[row] - factor * carried - twin_factor * twin_carried
        for lower in range(upper + 1, last):
            target = system.targets[at]
            entries[target] = entries[target] - factor * beside[lower] - twin_factor * entries[lower]
            at += 1


@routine
def solve(system: System) -> None:
    """Overwrite the values with their factor, and fill in the solution."""
    diagonal, right, entries = _parts(system, system.values)
    for column in range(system.size):
        system.inverse_pivot[column] = diagonal[column] * PIVOT_FLOOR
    column = 0
    while column < system.size:
        if system.has_twin[column]:
            _eliminate_twins(system, column)
            column += 2
        else:
            _eliminate(system, column, system.first_entry[column + 1] - system.first_entry[column])
            column += 1
    for column in range(system.size - 1, -1, -1):
        left = right[column]
        for entry in range(system.first_entry[column + 1] - 1, system.first_entry[column] - 1, -1):
            left -= entries[entry] * system.solution[system.row[entry]]
        system.solution[column] = left * system.inverse_pivot[column]


@inline
def differentiate_log_determinant(system: System, slope: Array) -> None:
    """After `solve`, the slope of log det with respect to each value, by running the elimination backwards.

    On the diagonal that is the inverse matrix's entry, and below it twice the inverse's entry.
    """
    entries, entry_slope = _parts(system, system.values)[2], _parts(system, slope)[2]
    for entry in range(system.entry_count):
        entry_slope[entry] = spread(0)
    for column in range(system.size - 1, -1, -1):
        last, at = system.first_entry[column + 1], system.first_target[column]
        inverse, through_entries = system.inverse_pivot[column], spread(0)
        for upper in range(system.first_entry[column], last):
            own = entries[upper]
            total = entry_slope[upper] + 2 * slope[system.row[upper]] * own
            for lower in range(upper + 1, last):
                target_slope = entry_slope[system.targets[at]]
                total += target_slope * entries[lower]
                entry_slope[lower] += target_slope * own
                at += 1
            entry_slope[upper] = 0 - total * inverse
            through_entries += total * inverse * own
        slope[column] = inverse * (1 + 0.5 * through_entries)
