"""Which phase comes next where each test is a whole day. It answers the same calls as `Plan`."""

from functools import partial

import numpy as np

from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.insight import UP
from wdnd_hpc.hydraulics.timing import DayEngine
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.search.anneal.day_fitting import DayFitting, Manner
from wdnd_hpc.search.anneal.forest import has_forest
from wdnd_hpc.search.anneal.ladder import steps_from
from wdnd_hpc.search.anneal.opening import Guess, own_diameters
from wdnd_hpc.search.anneal.phase import Phase
from wdnd_hpc.search.anneal.plan import OVERSIZING, between, effort, reheat
from wdnd_hpc.search.anneal.routes import Routes
from wdnd_hpc.search.anneal.walk import Walk
from wdnd_hpc.search.anneal.wary import Wary

CYCLE = ("regrow", "refit", "regrow", "walk", "regrow", "refit")
STEPS, MOST_EFFORT = 40, 3.0
FIRST_HOTTEST, FIRST_TOLL = 0.03, 4.0
REGROW_HOTTEST, REGROW_TOLL, MOST_RUNGS = (0.03, 0.4), (0.5, 4.0), 3
REFIT_HOTTEST, REFIT_TOLL = (0.02, 0.3), (1.0, 8.0)
SETTLE_STEPS, SETTLE_HOTTEST, SETTLE_TOLL = 15, 0.02, 8.0
TANKS_FOR_FULL_CARE = 12
MORE_CARE, LESS_CARE = 0.25, 0.15
"""After a fitting that has failed to close, and after one that has not."""
WALK_TESTS_PER_PIPE, WALK_HOTTEST = 20, (0.05, 2.0)
WALK_WORK, FEWEST_WALK_TESTS_PER_PIPE = 5_000_000, 3
"""A walk's tests, times links, times periods and cases. Where that leaves too few, a fitting stands in."""


class DayPlan:
    def __init__(self, problem: Problem, engine: DayEngine, rng: np.random.Generator, stream: Array) -> None:
        self._problem, self._rng, network = problem, rng, problem.network
        self._fitting = DayFitting(problem, engine, rng, stream)
        self._walk: Walk = Walk(problem, Wary(problem, engine, lambda: self._walk.found_cost), stream)
        self._routes = Routes(problem, stream) if has_forest(problem) else None
        self.phases: list[Phase] = [each for each in (self._fitting, self._walk, self._routes) if each]
        self._most_care = min(1.0, len(network.equipment.tanks) / TANKS_FOR_FULL_CARE)
        self._walk_tests = WALK_WORK / (
            network.link_count * (network.period_count + sum(map(len, problem.cases)))
        )
        self.guesses: list[Guess] = [partial(own_diameters, problem)]
        if self._routes:
            self.guesses[:0] = [partial(self._routes.oversized, factor) for factor in OVERSIZING]

    def open_round(self, number: int, design: Design, holds: bool) -> Phase:
        kind, rng = CYCLE[(number - 1) % len(CYCLE)], self._rng
        if self._routes and (number == 0 or kind == "regrow"):
            return reheat(self._routes, number, rng)
        if number == 0:
            is_real = not Sizes.in_file(self._problem).is_placeholder.any()
            return self._fit(
                number, own_diameters(self._problem) if is_real else design, FIRST_HOTTEST, FIRST_TOLL
            )
        if not self._fitting.has_closed and self._problem.cost(design) > 1.2 * self._problem.cost(
            self._fitting.design
        ):
            return self._fit(number, self._fitting.design.copy(), SETTLE_HOTTEST, SETTLE_TOLL)
        if kind == "regrow":
            return self._fit(
                number, self._grown(design), between(REGROW_HOTTEST, rng), between(REGROW_TOLL, rng)
            )
        tests = min(WALK_TESTS_PER_PIPE * len(design), self._walk_tests) * effort(number, MOST_EFFORT)
        if kind == "walk" and tests >= FEWEST_WALK_TESTS_PER_PIPE * len(design):
            self._walk.begin(design, int(tests), between(WALK_HOTTEST, rng))
            return self._walk
        return self._fit(number, design, between(REFIT_HOTTEST, rng), between(REFIT_TOLL, rng))

    def follow_routes(self, number: int, design: Design) -> Phase:
        return self._fit(number, design, between(REGROW_HOTTEST, self._rng), between(REGROW_TOLL, self._rng))

    def settle(self, number: int, design: Design) -> Phase:
        self._fitting.begin(
            design, Manner(SETTLE_STEPS, SETTLE_HOTTEST, SETTLE_TOLL, self._fitting.manner.care)
        )
        return self._fitting

    def _grown(self, design: Design) -> Design:
        """With pipes enlarged at random, the water finds other ways, and fitting keeps the best of them."""
        rungs = self._rng.integers(MOST_RUNGS + 1, size=len(design))
        for rung in range(MOST_RUNGS):
            design = np.where(rungs > rung, steps_from(self._problem, design)[:, UP], design)
        return design

    def _fit(self, number: int, design: Design, hottest: float, toll: float) -> Phase:
        fitting = self._fitting
        care = (
            fitting.manner.care + (-LESS_CARE if fitting.has_closed else MORE_CARE)
            if number
            else self._most_care
        )
        most = 1.0 if self._most_care else 0.0
        fitting.begin(
            design, Manner(int(STEPS * effort(number, MOST_EFFORT)), hottest, toll, min(max(care, 0.0), most))
        )
        return fitting
