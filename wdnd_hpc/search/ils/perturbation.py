"""The two perturbations of ILS+, which raise many pipes in one test."""

from typing import Self

import numpy as np

from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.model import Design, Problem, State
from wdnd_hpc.search.ils.selection import new_levels, one_level, perturbed_count, raise_selection
from wdnd_hpc.search.ils.settings import Settings
from wdnd_hpc.search.ils.surroundings import breadth_first_levels, new_graph, pick_expensive_pipe


class Perturbation:
    """Raises m pipes of `design` at once. After a failure one of them is ruled out; when none is left, m is
    halved. The two perturbations differ only in the levels that they select from.
    """

    def __init__(
        self,
        problem: Problem,
        engine: Engine,
        design: Design,
        settings: Settings,
        stream: Array,
        rng: np.random.Generator,
    ) -> None:
        self._engine, self._design, self._settings, self._rng = engine, design, settings, rng
        self._costs, self._first_costs = problem.pipe_costs, np.arange(len(design)) * len(problem.catalogue)
        self._graph, self._levels = new_graph(problem), new_levels(problem, stream)
        self._most_wanted = perturbed_count(problem, settings.alpha)
        self._count = self._wanted = 0

    def begin(self) -> Self:
        if self._rng.random() < self._settings.dispersed_probability:
            self.dispersed()
        else:
            self.concentrated()
        self._begin_round(self._most_wanted)
        return self

    def dispersed(self) -> None:
        """Dispersed-Perturbation: any pipes."""
        self._count = len(self._design)
        one_level(self._levels, self._count)

    def concentrated(self) -> None:
        """Concentrated-Perturbation: the pipes nearest to an expensive one."""
        pipe_costs = self._costs.take(self._first_costs + self._design)
        centre = pick_expensive_pipe(pipe_costs, self._settings.alpha, self._rng)
        self._count = breadth_first_levels(self._graph, centre, self._levels)

    def _begin_round(self, wanted: int) -> None:
        self._wanted = wanted
        self._levels.available.fill(True)

    @property
    def done(self) -> bool:
        return self._wanted == 0

    def advance(self, work: int) -> int:
        """Make one test."""
        levels, trial = self._levels, self._design.copy()
        chosen = raise_selection(levels, self._count, self._wanted, trial)
        if self._engine.test(trial):
            self._design[:] = trial
            self._wanted = 0
            return 1
        levels.available[levels.chosen[int(self._rng.random() * chosen)]] = False
        if chosen <= 1 and not levels.available[: self._count].any():
            self._begin_round(self._wanted // 2)
        return 1

    def save(self) -> State:
        levels, count = self._levels, self._count
        return {
            "pipes": levels.pipe[:count],
            "levels": levels.level[:count],
            "available": levels.available[:count].astype(np.int8),
            "wanted": np.array(self._wanted),
        }

    def restore(self, state: State) -> None:
        levels, count = self._levels, len(state["pipes"])
        levels.pipe[:count] = state["pipes"]
        levels.level[:count] = state["levels"]
        levels.available[:count] = state["available"]
        self._count, self._wanted = count, int(state["wanted"])
