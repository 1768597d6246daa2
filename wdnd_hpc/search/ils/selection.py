"""Choosing the pipes that a perturbation raises.

There are m = max(1, ⌊α × pipes⌋) of them. `Levels` lists the pipes by level, and which are still available.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel
from wdnd_hpc.compiled.random import uniform
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.model import Problem


class Levels(Struct):
    """Pipes by rising distance level."""

    pipe: Array
    level: Array
    available: Array
    """Whether the pipe in each place is still in L^P."""
    chosen: Array
    """P', as places."""
    largest_type: int
    stream: Array


def new_levels(problem: Problem, stream: Array) -> Levels:
    count = len(problem.sized)
    pipe, level, chosen = np.zeros((3, count), dtype=np.int64)
    return Levels(pipe, level, np.ones(count, dtype=np.bool_), chosen, len(problem.catalogue) - 1, stream)


def perturbed_count(problem: Problem, alpha: float) -> int:
    """m = ⌊α|E|⌋, but at least 1."""
    return max(1, int(round(alpha * len(problem.sized), 9)))


@kernel
def one_level(levels: Levels, count: int) -> None:
    """Put every pipe on the same level, so that every subset is as likely as another."""
    for pipe in range(count):
        levels.pipe[pipe] = pipe
        levels.level[pipe] = 0


@inline
def selection_criterion(levels: Levels, count: int, wanted: int) -> int:
    """Selection-Criterion: choose available pipes, lowest levels first. Returns how many were chosen."""
    chosen = first = 0
    while first < count and chosen < wanted:
        last, unseen = first, 0
        while last < count and levels.level[last] == levels.level[first]:
            unseen += levels.available[last]
            last += 1
        for place in range(first, last):
            if levels.available[place]:
                if uniform(levels.stream) * unseen < wanted - chosen:
                    levels.chosen[chosen] = place
                    chosen += 1
                unseen -= 1
        first = last
    return chosen


@kernel
def raise_selection(levels: Levels, count: int, wanted: int, trial: Array) -> int:
    """Raise a fresh selection of pipes by one type, where they can grow. Returns its size."""
    chosen = selection_criterion(levels, count, wanted)
    for each in range(chosen):
        pipe = levels.pipe[levels.chosen[each]]
        trial[pipe] += trial[pipe] < levels.largest_type
    return chosen
