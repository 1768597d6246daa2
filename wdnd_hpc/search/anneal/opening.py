"""The phase that finds a first feasible design, so that there is one early whatever follows."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from wdnd_hpc.hydraulics.engine import TESTED, Engine
from wdnd_hpc.model import Design, Problem, State
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.search.anneal.phase import Phase
from wdnd_hpc.search.protocol import NoFeasibleDesignError
from wdnd_hpc.search.start import InitialSolution
from wdnd_hpc.search.state import nest, unnest

Guess: TypeAlias = Callable[[], Design]


def own_diameters(problem: Problem) -> Design:
    """The network file's pipes, rounded up to rungs that carry as much."""
    return Sizes.in_file(problem).rounded_up(problem)


class Opening(Phase):
    """Tries some guesses, then the paper's initial solution. If none holds, later phases may yet find one."""

    SAVED = ("_guessed",)

    def __init__(
        self,
        problem: Problem,
        engine: Engine,
        rng: np.random.Generator,
        guesses: list[Guess],
        walks: bool = True,
    ) -> None:
        """Unless it `walks`, it ends after the uniform designs."""
        super().__init__(problem)
        self._most_tests = math.inf if walks else len(guesses) + len(problem.catalogue)
        self._engine, self._guesses, self._start = engine, guesses, InitialSolution(problem, engine, rng)
        self._guessed, self.done = 0, False

    def advance(self, work: int) -> None:
        holds = self._try_guess() if self._guessed < len(self._guesses) else self._try_initial_solution()
        if holds:
            self._note_feasible()
        self.done |= bool(self._engine.counters[TESTED] >= self._most_tests)

    def _try_guess(self) -> bool:
        self.design[:] = self._guesses[self._guessed]()
        self._guessed, self.done = self._guessed + 1, self._engine.test(self.design)
        return self.done

    def _try_initial_solution(self) -> bool:
        try:
            self._start.advance(1)
            self.done = self._start.done
        except NoFeasibleDesignError:
            self.done = True
        self.design[:] = self._start.design
        return self._start.feasible

    def save(self) -> State:
        return super().save() | nest("start", self._start.save())

    def restore(self, state: State) -> None:
        super().restore(state)
        self._start.restore(unnest("start", state))
