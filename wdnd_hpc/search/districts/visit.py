"""One round of `anneal` on one district."""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.hydraulics.parts import engine_for_part
from wdnd_hpc.model import Design, State
from wdnd_hpc.search.anneal.fitting import Fitting
from wdnd_hpc.search.anneal.phase import Phase
from wdnd_hpc.search.anneal.plan import SETTLE_HOTTEST, SETTLE_WEIGHT, Plan
from wdnd_hpc.search.anneal.rounds import Anneal
from wdnd_hpc.search.anneal.routes import Routes
from wdnd_hpc.search.districts.district import District
from wdnd_hpc.search.state import nest, restore_generator, save_generator, unnest

SETTLE, MEND = -1, -2
"""In the place of a round's number: make the design hold by a cool fitting, or by the fewest changes."""


class Finding(NamedTuple):
    fails: bool
    cost: float
    design: Design


class Call(NamedTuple):
    """All that a visit depends on, so that any process can make it."""

    district: District
    round: int
    seed: tuple[int, ...]


class Visit(Anneal):
    """It starts from the district's surveyed design and supply forest, and has an engine of its own."""

    def __init__(self, call: Call) -> None:
        district = self._district = call.district
        self.engine = engine_for_part(district.problem)
        super().__init__(district.problem, self.engine, np.random.default_rng(call.seed))
        self._round, self.done = call.round, False
        routes = Routes(district.core, self._stream)
        routes.restore(routes.save() | {"_forest.parent": district.parent, "_forest.feed": district.feed})
        assert isinstance(self._plan, Plan)
        assert self._plan._routes
        self._phases[self._phases.index(self._plan._routes)] = self._plan._routes = routes

    def advance(self, work: int) -> None:
        if self._phase is self._opening:
            self._phase = self._first_phase()
        else:
            super().advance(work)

    def _first_phase(self) -> Phase:
        design = self._district.design
        if holds := self.engine.test(design):
            self._pool.add(design)
        if self._round >= 0:
            self.iterations = self._round
            return self._plan.open_round(self._round, design, holds)
        self._settling, fitting = True, self._plan.settle(0, design)
        if self._round == MEND:
            assert isinstance(fitting, Fitting)
            fitting.begin(design, 1, SETTLE_HOTTEST, SETTLE_WEIGHT)
            fitting.restore(fitting.save() | {"_step": np.array(1)})
        return fitting

    def _open_round(self) -> Phase:
        self.done = True
        return self._phase

    @property
    def finding(self) -> Finding:
        design = self._phase.design if self.best is None else self.best
        return Finding(self.best is None, self._district.problem.cost(design), design)

    def save(self) -> State:
        return super().save() | nest("engine", self.engine.save()) | nest("rng", save_generator(self._rng))

    def restore(self, state: State) -> None:
        self.engine.restore(unnest("engine", state))
        super().restore(state)
        restore_generator(self._rng, unnest("rng", state))
