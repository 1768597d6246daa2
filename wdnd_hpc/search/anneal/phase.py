"""What the phases of the search have in common."""

import math
from functools import reduce
from typing import Any, ClassVar

import numpy as np

from wdnd_hpc.model import Design, Problem, State


class Phase:
    """A stretch of work on one design, which can be saved between any two calls of `advance`."""

    SAVED: ClassVar[tuple[str, ...]] = ()
    """The numbers and arrays, by dotted name, that a subclass needs in order to go on."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.design = problem.uniform(len(problem.catalogue) - 1)
        self.found = self.design.copy()
        """The cheapest design that has held since the phase began, if `found_cost` is finite."""
        self.found_cost = math.inf
        self.done = True

    def advance(self, work: int) -> None:
        """Work for a few milliseconds, making at most `work` tests."""
        raise NotImplementedError

    def _begin_at(self, design: Design) -> None:
        self.design[:], self.found_cost, self.done = design, math.inf, False

    def _note_feasible(self) -> None:
        if (cost := self.problem.cost(self.design)) < self.found_cost:
            self.found[:], self.found_cost = self.design, cost

    @property
    def outcome(self) -> Design:
        """The cheapest design that held; failing that, the last."""
        return self.design if self.found_cost == math.inf else self.found

    def _saved(self) -> dict[str, Any]:
        names = ("design", "found", "found_cost", "done", *self.SAVED)
        return {name: reduce(getattr, name.split("."), self) for name in names}

    def save(self) -> State:
        return {name: np.array(value) for name, value in self._saved().items()}

    def restore(self, state: State) -> None:
        for name, value in self._saved().items():
            if isinstance(value, np.ndarray):
                value[:] = state[name]  # in place, since kernels hold its address
            else:
                *path, last = name.split(".")
                setattr(reduce(getattr, path, self), last, state[name].item())
