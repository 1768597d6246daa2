"""The order in which one pass of the local search tries the pipes.

The restricted candidate list holds the pipes left whose length is within α of the longest left. Its lower
bound only falls during a pass, so with the pipes sorted by length a pick takes constant time.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel
from wdnd_hpc.compiled.random import index_below
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.model import Bools, Floats

_PICKED = -1


class Candidates(Struct):
    pipe_count: int
    alpha: float
    length: Array
    longest_first: Array
    on_path: Array
    tabu: Array
    stream: Array
    left: Array
    """L^P, longest first."""
    free: Array
    """The candidate list less the path list, as places in `left`."""
    protected: Array
    """The rest of the candidate list."""


def new_candidates(length: Floats, on_path: Bools, alpha: float, stream: Array) -> Candidates:
    count = len(length)
    longest_first = np.argsort(-length, kind="stable")
    tabu = np.zeros(count, dtype=np.bool_)
    left, free, protected = np.zeros((3, count), dtype=np.int64)
    return Candidates(count, alpha, length, longest_first, on_path, tabu, stream, left, free, protected)


@inline
def _list_pipes(pipes: Candidates, design: Array, factor: int) -> tuple[int, int]:
    """Fill L^P with the pipes that are not tabu. Returns their number, and how many can be reduced."""
    count = reducible = 0
    for rank in range(pipes.pipe_count):
        pipe = pipes.longest_first[rank]
        allowed = pipes.tabu[pipe] == 0
        pipes.left[count] = pipe
        count += allowed
        reducible += allowed & (design[pipe] >= factor)
    return count, reducible


@inline
def _take(bag: Array, size: int, stream: Array) -> int:
    place = index_below(stream, size)
    taken: int = bag[place]
    bag[place] = bag[size - 1]
    return taken


@kernel
def draw_order(pipes: Candidates, design: Array, factor: int, order: Array) -> int:
    """Put the pipes that can go down by `factor` types into `order`, and return their number.

    Pipes that are too small to reduce are drawn as well, since they bound the candidate list.
    """
    count, reducible = _list_pipes(pipes, design, factor)
    shortest = pipes.length[pipes.left[max(count - 1, 0)]]
    drawn = head = admitted = free = protected = 0
    while drawn < reducible:
        while pipes.left[head] == _PICKED:
            head += 1
        longest = pipes.length[pipes.left[head]]
        width = pipes.alpha * (longest - shortest)
        while admitted < count and longest - pipes.length[pipes.left[admitted]] <= width:
            if pipes.on_path[pipes.left[admitted]]:
                pipes.protected[protected] = admitted
                protected += 1
            else:
                pipes.free[free] = admitted
                free += 1
            admitted += 1
        if free:
            place = _take(pipes.free, free, pipes.stream)
            free -= 1
        else:
            place = _take(pipes.protected, protected, pipes.stream)
            protected -= 1
        pipe = order[drawn] = pipes.left[place]
        pipes.left[place] = _PICKED
        drawn += design[pipe] >= factor
    return drawn


@kernel
def forbid_failed(pipes: Candidates, order: Array, kept: Array, count: int) -> None:
    """Add the pipes whose reduction failed to the tabu list."""
    for move in range(count):
        pipes.tabu[order[move]] = not kept[move]
