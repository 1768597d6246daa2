"""The phase that finds a first feasible design, so that there is one early whatever follows."""

import numpy as np

from wdnd_hpc.files.sizes import SAME_DIAMETER
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.model import Problem, State
from wdnd_hpc.search.anneal.phase import Phase
from wdnd_hpc.search.protocol import NoFeasibleDesignError
from wdnd_hpc.search.start import InitialSolution
from wdnd_hpc.search.state import nest, unnest


class Opening(Phase):
    """The paper's initial solution. It may end without a feasible design: later phases may yet find one.

    A model with pumps, tanks or valves was tuned around its own diameters and may hold with little else, so
    those, rounded up to the catalogue, are tried first.
    """

    SAVED = ("_try_own",)

    def __init__(self, problem: Problem, engine: Engine, rng: np.random.Generator) -> None:
        super().__init__(problem)
        self._engine, self._start = engine, InitialSolution(problem, engine, rng)
        self._try_own, self.done = bool(problem.network.extras), False

    def advance(self, work: int) -> None:
        if self._try_own:
            self._try_own_diameters()
            return
        try:
            self._start.advance(1)
            self.done = self._start.done
        except NoFeasibleDesignError:
            self.done = True
        self.design[:] = self._start.design
        if self._start.feasible:
            self._note_feasible()

    def _try_own_diameters(self) -> None:
        sizes, own = self.problem.catalogue.diameter, self.problem.network.diameter[self.problem.sized]
        self.design[:] = np.searchsorted(sizes, own - SAME_DIAMETER).clip(max=len(sizes) - 1)
        self._try_own, self.done = False, self._engine.test(self.design)
        if self.done:
            self._note_feasible()

    def save(self) -> State:
        return super().save() | nest("start", self._start.save())

    def restore(self, state: State) -> None:
        super().restore(state)
        self._start.restore(unnest("start", state))
