"""Sparse LDLᵀ elimination with a pattern that is fixed once, as flat lists of multiply-adds.

The values lie in one array: the diagonal, then the right-hand side, then the entries below the diagonal. Rows
are numbered by their level in the elimination tree. Those of one level do not depend on each other, so the
processor can overlap their work.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import larger, spread
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.hydraulics.native.ordering import Pattern

PIVOT_FLOOR = 1e-6
"""The part of its diagonal that a pivot keeps at least. Below that, float32 leaves only noise."""


class System(Struct):
    """Eight linear systems of one pattern."""

    size: int
    entry_count: int
    level_count: int
    first_row: Array
    first_operation: Array
    """By level, and one past the last."""
    operations: Array
    """Fours: values[a] -= values[b] * values[c] / pivot[d]."""
    entries: Array
    """Pairs: the row and column of each entry below the diagonal."""
    values: Array
    inverse_pivot: Array
    solution: Array


def build_system(pattern: Pattern) -> System:
    size, row, column = len(pattern.order), pattern.row, pattern.column
    entry = np.arange(len(row))
    earlier = entry - np.searchsorted(column, column)
    lower = np.repeat(entry, earlier)
    upper = lower - 1 - (np.arange(len(lower)) - np.repeat(np.cumsum(earlier) - earlier, earlier))
    at = 2 * size + entry
    groups = [
        (row, at, at, column),
        (size + row, at, size + column, column),
        (pattern.place(row[lower], row[upper]), at[lower], at[upper], column[lower]),
    ]
    operations = np.concatenate([np.stack(group, axis=1, dtype=np.int32) for group in groups])
    operations = operations[np.argsort(operations[:, 3], kind="stable")]
    level_count = int(pattern.level.max(initial=-1)) + 1
    first_row = np.searchsorted(pattern.level, np.arange(level_count + 1))
    return System(
        size=size,
        entry_count=len(row),
        level_count=level_count,
        first_row=first_row,
        first_operation=np.searchsorted(operations[:, 3], first_row),
        operations=operations,
        entries=np.stack([row, column], axis=1, dtype=np.int32),
        values=lane_array(2 * size + len(row)),
        inverse_pivot=lane_array(size),
        solution=lane_array(size),
    )


@routine
def solve(system: System) -> None:
    """Overwrite the values with their factor, and fill in the solution."""
    values, inverse, solution = system.values, system.inverse_pivot, system.solution
    for row in range(system.size):
        inverse[row] = values[row] * PIVOT_FLOOR
    for level in range(system.level_count):
        for row in range(system.first_row[level], system.first_row[level + 1]):
            inverse[row] = 1 / larger(values[row], inverse[row])
            solution[row] = values[system.size + row] * inverse[row]
        for k in range(system.first_operation[level], system.first_operation[level + 1]):
            operation = onwards(system.operations, 4 * k)
            values[operation[0]] -= values[operation[1]] * values[operation[2]] * inverse[operation[3]]
    below_diagonal = onwards(values, 2 * system.size)
    for k in range(system.entry_count - 1, -1, -1):
        row, column = system.entries[2 * k], system.entries[2 * k + 1]
        solution[column] -= below_diagonal[k] * inverse[column] * solution[row]


@inline
def differentiate_log_determinant(system: System, slope: Array) -> None:
    """After `solve`, the slope of log det with respect to each value, by running the operations backwards.

    On the diagonal that is the inverse matrix's entry, and below it twice the inverse's entry.
    """
    values = system.values
    for k in range(2 * system.size + system.entry_count):
        slope[k] = system.inverse_pivot[k] if k < system.size else spread(0)
    for k in range(system.first_operation[system.level_count] - 1, -1, -1):
        operation = onwards(system.operations, 4 * k)
        left, right, inverse = values[operation[1]], values[operation[2]], system.inverse_pivot[operation[3]]
        scaled = slope[operation[0]] * inverse
        slope[operation[1]] -= scaled * right
        slope[operation[2]] -= scaled * left
        slope[operation[3]] += scaled * left * right * inverse
