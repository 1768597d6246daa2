"""The search that makes the visits itself, one after another."""

import numpy as np

from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.hydraulics.parts import shows_hydraulics
from wdnd_hpc.model import Design, Problem, State
from wdnd_hpc.search.anneal.forest import has_forest
from wdnd_hpc.search.anneal.rounds import Anneal
from wdnd_hpc.search.anneal.routes import Routes
from wdnd_hpc.search.districts.visit import Call, Visit
from wdnd_hpc.search.districts.waves import Waves
from wdnd_hpc.search.protocol import Search
from wdnd_hpc.search.state import nest, unnest

FEWEST_PIPES = 12_000
"""On one core, a smaller network is better searched whole."""
PATIENCE = 2
"""Rounds of waves after which a search with no feasible design goes on with the whole network."""


def has_districts(problem: Problem, engine: str) -> bool:
    """Whether the network can be cut so that each part has the hydraulics that it has in the whole."""
    return shows_hydraulics(engine) and has_forest(problem) and not problem.brief


def anneal(problem: Problem, engine: Engine, rng: np.random.Generator) -> Search:
    is_large = len(problem.sized) >= FEWEST_PIPES and has_districts(problem, engine.name)
    return (Districts if is_large else Anneal)(problem, engine, rng)


class Districts(Anneal):
    """`Anneal` as far as its first design and its first routes, and from there on by waves.

    A state that was saved without waves goes on without.
    """

    def __init__(self, problem: Problem, engine: Engine, rng: np.random.Generator) -> None:
        super().__init__(problem, engine, rng)
        self._engine, self.waves = engine, Waves(problem, engine, rng)
        self._visit: tuple[Call, Visit] | None = None
        self.is_in_waves = False

    def advance(self, work: int) -> None:
        waves = self.waves
        if not self.is_in_waves:
            self._lead_in(work)
        elif not waves.waiting:
            waves.begin()
            self.iterations = max(waves.round, 0)
            if self.best is None and waves.round >= PATIENCE:
                self.is_in_waves, waves.waiting = False, []
        elif self._visit is None:
            self._open_visit()
        else:
            self._go_on(*self._visit, work)

    def _lead_in(self, work: int) -> None:
        phase = self._phase
        super().advance(work)
        if isinstance(phase, Routes) and phase.done and self.iterations == 0:
            self.waves.start(phase.design, self.best)
            self.is_in_waves = True

    def _open_visit(self) -> None:
        call = self.waves.call(self.waves.waiting[0])
        if call.district.is_empty:
            self.waves.take(self.waves.waiting[0], call, call.district.design)
        else:
            self._visit = call, Visit(call)

    def _go_on(self, call: Call, visit: Visit, work: int) -> None:
        before = visit.engine.counters.copy()
        visit.advance(work)
        self._engine.counters += visit.engine.counters - before
        if visit.done:
            self.waves.take(self.waves.waiting[0], call, visit.finding.design)
            self._visit = None

    @property
    def best(self) -> Design | None:
        return self.waves.found if self.waves.found_cost < self._pool.least_cost else super().best

    def save(self) -> State:
        state = super().save()
        if self.is_in_waves:
            state |= nest("waves", self.waves.save())
        return state | (nest("visit", self._visit[1].save()) if self._visit else {})

    def restore(self, state: State) -> None:
        super().restore(state)
        self.is_in_waves, self._visit = bool(unnest("waves", state)), None
        if self.is_in_waves:
            self.waves.restore(unnest("waves", state))
        if saved := unnest("visit", state):
            call = self.waves.call(self.waves.waiting[0])
            self._visit = call, Visit(call)
            self._visit[1].restore(saved)
