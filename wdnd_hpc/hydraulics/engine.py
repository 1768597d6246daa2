"""What a search may ask of the hydraulics."""

from typing import Protocol

import numpy as np

from wdnd_hpc.model import Bools, Design, Indices, State

TESTED, FEASIBLE_TESTED, HYDRAULIC_SOLVES = range(3)
"""The places in `Engine.counters`."""

HEAD_PER_VELOCITY_EXCESS = 10.0
"""In a violation, a pipe at twice the velocity limit weighs as much as this many metres of head."""

CUT_OFF_VIOLATION = 100.0
"""And so much does a customer who is cut off."""

UNSOLVED_VIOLATION = 1e9
"""The violation of a design whose hydraulics do not converge."""


def new_counters() -> Indices:
    return np.zeros(3, dtype=np.int64)


class Engine(Protocol):
    """Gives verdicts on the designs of one problem, and counts them."""

    name: str
    counters: Indices
    """Designs tested, those that passed, and single-period solves."""

    def test(self, design: Design) -> bool:
        """Whether the design keeps every limit in every period (Algorithm 1). One test."""

    def violation(self, design: Design) -> float:
        """How far the design is from holding: 0 if it holds. One test.

        In each period, add up the metres of head by which junctions miss their limits, and
        `HEAD_PER_VELOCITY_EXCESS` * (v / v_max - 1) for each pipe that is too fast. The largest sum counts.
        """

    def change_each(self, design: Design, pipes: Indices, step: int, kept: Bools) -> int:
        """Move each pipe in turn by `step` types, and undo the move unless the design then holds.

        One test a pipe. `design` is changed in place, `kept[i]` is set to the verdict for `pipes[i]`, and the
        number kept is returned. The pipes are distinct, and no move may leave the catalogue. Splitting a call
        in two changes nothing, the counters included.
        """

    def save(self) -> State:
        """The counters, and whatever else later verdicts depend on."""

    def restore(self, state: State) -> None:
        """Go on from what `save` returned."""
