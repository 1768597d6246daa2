"""Which phase comes next, and how long and hot it is: one plan for each engine.

Temperatures and weights are in rung prices (see `ladder.rung_price`), and are drawn afresh for each phase
from ranges wide enough for every network that they were tried on.
"""

import math
from functools import partial
from typing import Protocol

import numpy as np

from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.choice import unmodelled
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.hydraulics.native.engine import NativeEngine
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.search.anneal.fitting import Fitting
from wdnd_hpc.search.anneal.opening import Guess, own_diameters
from wdnd_hpc.search.anneal.phase import Phase
from wdnd_hpc.search.anneal.routes import Routes
from wdnd_hpc.search.anneal.shrinking import Shrinking
from wdnd_hpc.search.anneal.walk import Walk

OVERSIZING = (1.1, 1.5, 2.2, 3.3, 5.0, 8.0)
CYCLE = ("routes", "routes", "refit", "routes", "walk", "refit")
GROWTH, MOST_EFFORT = 1.3, 8.0
"""Each round is so much longer than the last, up to so many times the first."""
ROUTE_MOVES, ROUTE_HOTTEST, ROUTE_COLDEST = 30, (0.5, 4.0), (0.02, 0.3)
FIT_STEPS, FIT_HOTTEST, FIT_WEIGHT = 30, (0.1, 0.4), (0.5, 3.0)
REFIT_HOTTEST, REFIT_WEIGHT = (0.02, 0.3), (1.0, 8.0)
SETTLE_HOTTEST, SETTLE_WEIGHT = 0.02, 4.0
WALK_TESTS_PER_PIPE, MOST_WALK_TESTS, WALK_HOTTEST = 10, 50_000, (0.05, 3.0)
WALK_PIPES = 250
"""A walk pays on small networks. Beyond so many pipes times blocks of periods, it gets fewer tests."""

SLOW_WALK_TESTS_PER_PIPE, SLOW_MOST_EFFORT = 2, 200.0
SLOW_WALK_HEAT = 0.01
"""A short walk on EPANET has no time to cool, so the hottest start grows from this with the effort."""
STRICT_SHARE = 0.5


class Plan(Protocol):
    """Each method begins a phase and returns it."""

    phases: list[Phase]
    guesses: list[Guess]
    """Designs that are likely to hold, the cheapest first."""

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


def _oversized(routes: Routes) -> list[Guess]:
    return [partial(routes.oversized, factor) for factor in OVERSIZING]


def _reheat(routes: Routes, number: int, rng: np.random.Generator) -> Phase:
    if number == 0:  # for a good design soon
        routes.begin(ROUTE_MOVES / 4, ROUTE_HOTTEST[0], ROUTE_COLDEST[0])
    else:
        moves = ROUTE_MOVES * _effort(number, MOST_EFFORT)
        routes.begin(moves, _between(ROUTE_HOTTEST, rng), _between(ROUTE_COLDEST, rng))
    return routes


class NativePlan:
    def __init__(
        self, problem: Problem, engine: NativeEngine, rng: np.random.Generator, stream: Array
    ) -> None:
        self._rng = rng
        self._routes, self._walk = Routes(problem, stream), Walk(problem, engine, stream)
        work_per_test = len(problem.sized) * engine.solver.block_count
        self._most_walk_tests = MOST_WALK_TESTS * min(1.0, WALK_PIPES / work_per_test)
        self._fitting = Fitting(problem, engine, rng, stream)
        self.phases: list[Phase] = [self._routes, self._fitting, self._walk]
        self.guesses = _oversized(self._routes)

    def open_round(self, number: int, design: Design, holds: bool) -> Phase:
        kind, rng = CYCLE[number % len(CYCLE)], self._rng
        if kind == "routes":
            return _reheat(self._routes, number, rng)
        if kind == "refit":
            return self._fit(number, design, _between(REFIT_HOTTEST, rng), _between(REFIT_WEIGHT, rng))
        grown = WALK_TESTS_PER_PIPE * len(design) * _effort(number, math.inf)
        self._walk.begin(design, int(min(grown, self._most_walk_tests)), _between(WALK_HOTTEST, rng))
        return self._walk

    def follow_routes(self, number: int, design: Design) -> Phase:
        if number == 0:
            return self._fit(number, design, FIT_HOTTEST[0], SETTLE_WEIGHT, share=0.5)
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
        is_plain = not unmodelled(problem.network)
        self._routes = [Routes(problem, stream)] if is_plain else []
        self.phases: list[Phase] = [self._shrinking, self._walk, *self._routes]
        # A model with pumps or tanks was tuned around its own diameters, and may hold with little else.
        own: list[Guess] = [partial(own_diameters, problem)]
        self.guesses = _oversized(self._routes[0]) if is_plain else own

    def open_round(self, number: int, design: Design, holds: bool) -> Phase:
        if number % 3 == 0 and holds:
            self._shrinking.begin(design)
            return self._shrinking
        if number % 3 == 1 and self._routes:
            return _reheat(self._routes[0], number, self._rng)
        return self.follow_routes(number, design)

    def follow_routes(self, number: int, design: Design) -> Phase:
        effort = _effort(number, SLOW_MOST_EFFORT)
        hottest = _between((SLOW_WALK_HEAT, SLOW_WALK_HEAT * effort * 10), self._rng)
        strict = bool(self._rng.random() < STRICT_SHARE)
        self._walk.begin(design, int(SLOW_WALK_TESTS_PER_PIPE * len(design) * effort), hottest, strict)
        return self._walk

    def settle(self, number: int, design: Design) -> Phase:
        self._walk.begin(design, len(design), SLOW_WALK_HEAT, strict=True)
        return self._walk


def plan_for(problem: Problem, engine: Engine, rng: np.random.Generator, stream: Array) -> Plan:
    if isinstance(engine, NativeEngine):
        return NativePlan(problem, engine, rng, stream)
    if isinstance(engine, EpanetEngine):
        return EpanetPlan(problem, engine, rng, stream)
    raise TypeError(f"anneal runs on the native or the EPANET engine, not on {engine.name}")
