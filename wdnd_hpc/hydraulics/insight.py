"""What an engine may tell a search beyond verdicts. An engine offers whichever of these protocols it can.

An engine *stands* on the last design that it solved in full: the one last given to `Engine.violation`, or
that last passed a test. It numbers the limits and the periods as it likes. A *miss* is how far a limit is
broken, in the metres of `Engine.violation`, and is below zero where the limit holds.
"""

from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from wdnd_hpc.compiled.struct import Array, Struct, lane_array
from wdnd_hpc.hydraulics.moves import Moves
from wdnd_hpc.model import Bools, Design, Floats, Indices

DOWN, UP, STAY = range(3)
"""A pipe's three options. Option o of sized pipe p is numbered 3 p + o."""


class Misses(NamedTuple):
    by_period: NDArray[np.float32]
    """(limits, periods)."""
    worst: Floats
    """By limit."""
    stands_out: Bools
    """By limit: whether no neighbour's is missed by more, so that it is worth watching."""


class RungEffects(Struct):
    """What each sized pipe, a rung down or up, does to some watched limits, which come in blocks of lanes."""

    pipe_count: int
    target: Array
    limit: Array
    period: Array
    miss: Array
    """The question: the rung that each option leads to; and each watched limit, with its
    period and its present miss (as lanes)."""
    is_open: Array
    """By option: whether it changes the pipe, without plainly breaking a limit that is not watched."""
    column_count: Array
    column_block: Array
    column: Array
    """At k * pipe_count + pipe, for the k-th block that the pipe reaches: the block, and the changes that
    DOWN and UP make to its misses."""


def new_rung_effects(pipe_count: int, limit: Array, period: Array, miss: Array) -> RungEffects:
    return RungEffects(
        pipe_count=pipe_count,
        target=np.zeros((pipe_count, 3), dtype=np.int16),
        limit=limit,
        period=period,
        miss=miss,
        is_open=np.zeros((pipe_count, 3), dtype=np.bool_),
        column_count=np.zeros(pipe_count, dtype=np.int32),
        column_block=np.zeros((len(miss), pipe_count), dtype=np.int32),
        column=lane_array(len(miss), pipe_count, 2),
    )


@runtime_checkable
class Sensitivities(Protocol):
    """Which limits the standing design breaks, and what would mend them. Asking counts as no test."""

    def limit_ranks(self) -> Indices:
        """By limit, a rank that keeps the limits of one part of the network together."""

    def misses(self) -> Misses:
        """Good until the next call."""

    def rung_effects(self, effects: RungEffects, limit_count: int) -> None:
        """Answer for the first so many limits of `effects`. It follows a call of `misses`."""


@runtime_checkable
class CompiledWalk(Protocol):
    """Tests batches of small changes to the standing design, with no call from Python for each."""

    def adopt_first(self, moves: Moves, count: int) -> int:
        """Test moves in turn, and stand on the first that is within its allowance. Which, or `count`."""

    def standing_violation(self) -> float: ...


@runtime_checkable
class Speeds(Protocol):
    def highest_speeds(self, design: Design) -> Floats:
        """By link, in m/s over all periods. One test."""
