"""Which phase comes next, and how long and hot it is: one plan for each engine.

Temperatures and weights are in rung prices (see `ladder.rung_price`), and are drawn afresh for each phase
from ranges wide enough for every network that they were tried on.
"""

from typing import Protocol

import numpy as np

from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.hydraulics.epanet_engine import EpanetEngine
from wdnd_hpc.hydraulics.native.engine import NativeEngine
from wdnd_hpc.model import Design, HeadLossLaw, Problem
from wdnd_hpc.search.anneal.fitting import Fitting
from wdnd_hpc.search.anneal.phase import Phase
from wdnd_hpc.search.anneal.routes import Routes
from wdnd_hpc.search.anneal.shrinking import Shrinking
from wdnd_hpc.search.anneal.walk import Walk

CYCLE = ("routes", "routes", "refit", "routes", "walk", "refit")
GROWTH, MOST_EFFORT = 1.3, 8.0
"""Each round is so much longer than the last, up to so many times the first."""
ROUTE_MOVES, ROUTE_HOTTEST, ROUTE_COLDEST = 30, (0.5, 4.0), (0.02, 0.3)
FIT_STEPS, FIT_HOTTEST, FIT_WEIGHT = 30, (0.1, 0.4), (0.5, 3.0)
REFIT_HOTTEST, REFIT_WEIGHT = (0.03, 0.5), (0.5, 6.0)
SETTLE_HOTTEST, SETTLE_WEIGHT = 0.02, 4.0
WALK_TESTS, WALK_HOTTEST = 6000, (0.05, 1.0)
SLOW_WALK_TESTS_PER_PIPE, SLOW_WALK_HOTTEST, SLOW_MOST_EFFORT = 2, (0.01, 0.2), 200.0


class Plan(Protocol):
    """Each method begins a phase and returns it."""

    phases: list[Phase]

    def open_round(self, number: int, design: Design, holds: bool) -> Phase:
        """The first phase of a round, which may start from `design`."""

    def follow_routes(self, number: int, design: Design) -> Phase:
        """Make a supply forest's design hold."""

    def settle(self, number: int, design: Design) -> Phase:
        """Make a merged design hold, changing little."""


def _between(bounds: tuple[float, float], rng: np.random.Generator) -> float:
    low, high = bounds
    return float(low * (high / low) ** rng.random())


def _effort(number: int, most: float) -> float:
    return min(GROWTH ** min(number, 100), most)


def _reheat(routes: Routes, number: int, rng: np.random.Generator) -> Phase:
    moves = ROUTE_MOVES * _effort(number, MOST_EFFORT) if number else 0
    routes.begin(moves, _between(ROUTE_HOTTEST, rng), _between(ROUTE_COLDEST, rng))
    return routes


class NativePlan:
    def __init__(
        self, problem: Problem, engine: NativeEngine, rng: np.random.Generator, stream: Array
    ) -> None:
        self._rng = rng
        self._routes, self._walk = Routes(problem, stream), Walk(problem, engine, stream)
        self._fitting = Fitting(problem, engine, rng, stream)
        self.phases: list[Phase] = [self._routes, self._fitting, self._walk]

    def open_round(self, number: int, design: Design, holds: bool) -> Phase:
        kind, rng = CYCLE[number % len(CYCLE)], self._rng
        if kind == "routes":
            return _reheat(self._routes, number, rng)
        if kind == "refit":
            return self._fit(number, design, _between(REFIT_HOTTEST, rng), _between(REFIT_WEIGHT, rng))
        self._walk.begin(design, int(WALK_TESTS * _effort(number, MOST_EFFORT)), _between(WALK_HOTTEST, rng))
        return self._walk

    def follow_routes(self, number: int, design: Design) -> Phase:
        return self._fit(number, design, _between(FIT_HOTTEST, self._rng), _between(FIT_WEIGHT, self._rng))

    def settle(self, number: int, design: Design) -> Phase:
        return self._fit(number, design, SETTLE_HOTTEST, SETTLE_WEIGHT, share=0.5)

    def _fit(self, number: int, design: Design, hottest: float, weight: float, share: float = 1.0) -> Phase:
        self._fitting.begin(design, int(share * FIT_STEPS * _effort(number, MOST_EFFORT)), hottest, weight)
        return self._fitting


class EpanetPlan:
    """There is no Jacobian to linearise, and tests are dear."""

    def __init__(
        self, problem: Problem, engine: EpanetEngine, rng: np.random.Generator, stream: Array
    ) -> None:
        self._rng = rng
        self._shrinking, self._walk = Shrinking(problem, engine), Walk(problem, engine, stream)
        is_plain = not problem.network.extras and problem.network.law is not HeadLossLaw.CHEZY_MANNING
        self._routes = [Routes(problem, stream)] if is_plain else []
        self.phases: list[Phase] = [self._shrinking, self._walk, *self._routes]

    def open_round(self, number: int, design: Design, holds: bool) -> Phase:
        if number % 3 == 0 and holds:
            self._shrinking.begin(design)
            return self._shrinking
        if number % 3 == 1 and self._routes:
            return _reheat(self._routes[0], number, self._rng)
        return self.follow_routes(number, design)

    def follow_routes(self, number: int, design: Design) -> Phase:
        tests = SLOW_WALK_TESTS_PER_PIPE * len(design) * _effort(number, SLOW_MOST_EFFORT)
        self._walk.begin(design, int(tests), _between(SLOW_WALK_HOTTEST, self._rng))
        return self._walk

    def settle(self, number: int, design: Design) -> Phase:
        self._walk.begin(design, len(design), SLOW_WALK_HOTTEST[0])
        return self._walk


def plan_for(problem: Problem, engine: Engine, rng: np.random.Generator, stream: Array) -> Plan:
    if isinstance(engine, NativeEngine):
        return NativePlan(problem, engine, rng, stream)
    if isinstance(engine, EpanetEngine):
        return EpanetPlan(problem, engine, rng, stream)
    raise TypeError(f"anneal runs on the native or the EPANET engine, not on {engine.name}")
