"""Random changes of one to four pipes, for annealing on the true hydraulics.

A move is taken if  rise in cost + weight × rise in violation ≤ temperature × an exponential random number.
Solved for the violation, that is the move's allowance in `Walker.moves`.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel, routine
from wdnd_hpc.compiled.lanes import WIDTH, as_floats
from wdnd_hpc.compiled.random import exponential, index_below, uniform
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.hydraulics.insight import DOWN, UP
from wdnd_hpc.hydraulics.moves import Moves, new_moves
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.search.anneal.ladder import ladder

MOST_CHANGES = 4
_TRIES = 30
COST, FOUND_COST, TEMPERATURE, WEIGHT = range(4)
"""The places in `Walker.figures`. The weight is the price of a metre of violation."""


class Walker(Struct):
    pipe_count: int
    type_count: int
    ladder: Array
    ladder_stride: int
    """From one pipe's ladder to the next: 0 where they share one."""
    cost: Array
    first: Array
    neighbour: Array
    """The sized pipes that touch a pipe lie from first[pipe] up to first[pipe + 1]."""
    design: Array
    found: Array
    figures: Array
    moves: Moves
    rise: Array
    stream_after: Array
    """By move: its change in cost, and the stream just after it was drawn."""
    stream: Array


def new_walker(problem: Problem, design: Design, found: Design, stream: Array) -> Walker:
    network = problem.network
    ends = list(zip(network.start[problem.sized].tolist(), network.end[problem.sized].tolist(), strict=True))
    at_node: list[list[int]] = [[] for _ in range(network.node_count)]
    for pipe, (start, end) in enumerate(ends):
        at_node[start].append(pipe)
        at_node[end].append(pipe)
    touching = [
        [other for other in at_node[start][:WIDTH] + at_node[end][:WIDTH] if other != pipe] or [pipe]
        for pipe, (start, end) in enumerate(ends)
    ]
    is_shared = problem.options.are_sizes_alone
    return Walker(
        pipe_count=len(ends),
        type_count=len(problem.catalogue),
        ladder=np.ascontiguousarray(ladder(problem)[:1] if is_shared else ladder(problem)),
        ladder_stride=0 if is_shared else 3 * len(problem.catalogue),
        cost=problem.pipe_costs,
        first=np.cumsum([0, *map(len, touching)]),
        neighbour=np.array([other for others in touching for other in others]),
        design=design,
        found=found,
        figures=np.zeros(4),
        moves=new_moves(MOST_CHANGES * WIDTH),
        rise=np.zeros(WIDTH),
        stream_after=np.zeros(WIDTH, dtype=np.uint64),
        stream=stream,
    )


@routine
def _any_large(walker: Walker) -> int:
    """A pipe that is not of the smallest size, if one is easily found."""
    pipe = 0
    for _ in range(_TRIES):
        pipe = index_below(walker.stream, walker.pipe_count)
        if walker.design[pipe]:
            break
    return pipe


@routine
def _near(walker: Walker, pipe: int, most_steps: int, tries_for_large: int) -> int:
    """Where a short random walk ends, which keeps to large pipes as far as so many tries allow."""
    for _ in range(1 + index_below(walker.stream, most_steps)):
        first, count = walker.first[pipe], walker.first[pipe + 1] - walker.first[pipe]
        for _ in range(tries_for_large):
            pipe = walker.neighbour[first + index_below(walker.stream, count)]
            if walker.design[pipe]:
                break
    return pipe


@routine
def _add(walker: Walker, move: int, pipe: int, new: int) -> None:
    moves, old = walker.moves, walker.design[pipe]
    place = moves.first[move + 1]
    for k in range(moves.first[move], place):
        if moves.pipe[k] == pipe:
            return
    if new != old:
        moves.pipe[place], moves.pipe_type[place] = pipe, new
        moves.first[move + 1] += 1
        walker.rise[move] += (
            walker.cost[pipe * walker.type_count + new] - walker.cost[pipe * walker.type_count + old]
        )


@routine
def _shift(walker: Walker, move: int, pipe: int, direction: int) -> None:
    _add(walker, move, pipe, walker.ladder[pipe * walker.ladder_stride + 3 * walker.design[pipe] + direction])


@inline
def _draw(walker: Walker, move: int) -> None:
    stream, pipe, kind = walker.stream, _any_large(walker), uniform(walker.stream)
    walker.moves.first[move + 1], walker.rise[move] = walker.moves.first[move], 0.0
    either, anywhere = index_below(stream, 2), index_below(stream, walker.pipe_count)
    if kind < 0.04:
        _add(walker, move, anywhere, index_below(stream, walker.type_count))
    elif kind < 0.20:
        _shift(walker, move, pipe if either else anywhere, UP)
    elif kind < 0.28:  # a run of pipes, all one way
        for _ in range(2 + index_below(stream, MOST_CHANGES - 1)):
            _shift(walker, move, pipe, either)
            pipe = _near(walker, pipe, 1, 4 if either == DOWN else 1)
    else:
        _shift(walker, move, pipe, DOWN)
        if kind < 0.45:
            _shift(walker, move, _near(walker, pipe, 4, 1), UP)
        elif kind < 0.70:
            _shift(walker, move, _near(walker, pipe, 16, 4), UP)
            if kind < 0.54:
                _shift(walker, move, _near(walker, pipe, 10, 4), either)
        elif kind < 0.78:
            _shift(walker, move, _any_large(walker), UP)


@kernel
def settle_and_draw(walker: Walker, drawn: int, adopted: int, violation: float, wanted: int) -> None:
    """Apply the move that was adopted, if one of those drawn was, and draw so many more.

    The threshold is drawn with the move, so that a move too dear for any violation needs no test. Moves after
    the adopted one are undrawn, so that the walk does not depend on how many are tried at once.
    """
    moves, figures = walker.moves, walker.figures
    if adopted < drawn:
        for k in range(moves.first[adopted], moves.first[adopted + 1]):
            walker.design[moves.pipe[k]] = moves.pipe_type[k]
        walker.stream[0] = walker.stream_after[adopted]
        figures[COST] += walker.rise[adopted]
        if violation == 0 and figures[COST] < figures[FOUND_COST]:
            figures[FOUND_COST] = figures[COST]
            for pipe in range(walker.pipe_count):
                walker.found[pipe] = walker.design[pipe]
    for move in range(wanted):
        allowed = 0.0
        for _ in range(_TRIES):
            _draw(walker, move)
            threshold = figures[TEMPERATURE] * exponential(walker.stream)
            allowed = violation + (threshold - walker.rise[move]) / figures[WEIGHT]
            if allowed > 0 and moves.first[move + 1] > moves.first[move]:
                break
        else:  # nothing worth trying: test the design as it is, so that the walk still ends
            moves.first[move + 1], walker.rise[move], allowed = moves.first[move] + 1, 0.0, 0.0
            moves.pipe[moves.first[move]], moves.pipe_type[moves.first[move]] = 0, walker.design[0]
        as_floats(moves.allowed)[move], walker.stream_after[move] = allowed, walker.stream[0]
