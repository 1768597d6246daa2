"""The outer loop: each round makes a design, merges it with the best, and settles the merger."""

import math

import numpy as np

from wdnd_hpc.compiled.random import new_stream
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.hydraulics.timing import DayEngine
from wdnd_hpc.model import Design, Problem, State
from wdnd_hpc.search.anneal.day_plan import DayPlan
from wdnd_hpc.search.anneal.merging import Merging
from wdnd_hpc.search.anneal.opening import Opening
from wdnd_hpc.search.anneal.phase import Phase
from wdnd_hpc.search.anneal.plan import Plan
from wdnd_hpc.search.anneal.pool import Pool
from wdnd_hpc.search.anneal.routes import Routes
from wdnd_hpc.search.anneal.wary import Wary
from wdnd_hpc.search.protocol import NoFeasibleDesignError
from wdnd_hpc.search.state import nest, unnest

PATIENCE = 6
"""Rounds after which a search with no feasible design gives up."""


class Anneal:
    """A `Search`. `iterations` counts the rounds."""

    state_version = 1

    def __init__(self, problem: Problem, engine: Engine, rng: np.random.Generator) -> None:
        self._rng, self._stream = rng, new_stream(rng)
        self._pool = Pool(problem)
        self._plan: Plan | DayPlan
        is_steady_brief = problem.brief and not problem.network.equipment.tanks
        if isinstance(engine, DayEngine) and not is_steady_brief:
            self._plan = DayPlan(problem, engine, rng, self._stream)
            self._opening = Opening(problem, engine, rng, self._plan.guesses, walks=False)
            self._merging = Merging(problem, Wary(problem, engine, lambda: self._pool.least_cost))
        else:
            self._plan = Plan(problem, engine, rng, self._stream)
            self._opening = Opening(problem, engine, rng, self._plan.guesses, self._plan.opening_walks)
            self._merging = Merging(problem, engine)
        self._phases = [self._opening, self._merging, *self._plan.phases]
        self._phase: Phase = self._opening
        self._settling = False
        self.iterations = 0

    def advance(self, work: int) -> None:
        self._phase.advance(work)
        if self._phase.done:
            self._phase = self._after(self._phase)

    def _after(self, phase: Phase) -> Phase:
        pool = self._pool
        beaten = pool.designs and phase.found_cost < pool.least_cost
        runner_up = pool.designs[0] if beaten else phase.outcome
        if phase.found_cost < math.inf:
            pool.add(phase.found)
        if phase is self._opening:
            return self._open_round()
        if isinstance(phase, Routes):
            return self._plan.follow_routes(self.iterations, phase.design)
        if phase is self._merging and self._merging.changed:
            self._settling = True
            return self._plan.settle(self.iterations, phase.design)
        if phase is self._merging or self._settling or not (pool.designs and self.iterations):
            self._settling = False
            self.iterations += 1
            return self._open_round()
        self._merging.begin(pool.designs[0], runner_up)
        return self._merging

    def _open_round(self) -> Phase:
        if self._pool.designs:
            return self._plan.open_round(
                self.iterations, self._pool.pick(self._rng, self._plan.most_ratio), holds=True
            )
        if self.iterations >= PATIENCE:
            raise NoFeasibleDesignError
        return self._plan.open_round(self.iterations, self._opening.design, holds=False)

    @property
    def best(self) -> Design | None:
        if self._phase.found_cost < self._pool.least_cost:
            return self._phase.found
        return self._pool.designs[0] if self._pool.designs else None

    @property
    def current(self) -> Design:
        """Until a design holds, the opening's: it is the one that shows best what is amiss."""
        return self._phase.design if self._pool.designs else self._opening.design

    def save(self) -> State:
        pool = np.array(self._pool.designs, dtype=np.int16)
        state = {
            "pool": pool.reshape(len(pool), len(self.current)),
            "position": np.array([self._phases.index(self._phase), self._settling, self.iterations]),
            "stream": self._stream.copy(),
        }
        for phase in self._phases:
            state |= nest(type(phase).__name__.lower(), phase.save())
        return state

    def restore(self, state: State) -> None:
        phase_index, settling, self.iterations = state["position"].tolist()
        self._phase, self._settling = self._phases[phase_index], bool(settling)
        self._stream[:] = state["stream"]
        for design in state["pool"]:
            self._pool.add(design)
        for phase in self._phases:
            phase.restore(unnest(type(phase).__name__.lower(), state))
