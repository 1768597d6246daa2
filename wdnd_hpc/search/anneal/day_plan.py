"""Which phase comes next where each test is a whole day. It answers the same calls as `Plan`."""

from functools import partial

import numpy as np

from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.insight import UP
from wdnd_hpc.hydraulics.timing import DayEngine
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.search.anneal.day_fitting import DayFitting, Manner
from wdnd_hpc.search.anneal.detours import Detours
from wdnd_hpc.search.anneal.forest import has_forest
from wdnd_hpc.search.anneal.ladder import steps_from
from wdnd_hpc.search.anneal.opening import Guess, own_diameters
from wdnd_hpc.search.anneal.phase import Phase
from wdnd_hpc.search.anneal.plan import OVERSIZING, between, effort, reheat
from wdnd_hpc.search.anneal.routes import Routes
from wdnd_hpc.search.anneal.walk import Walk
from wdnd_hpc.search.anneal.wary import Wary

CYCLE = ("refit", "regrow", "detour", "regrow", "walk", "regrow", "detour")
STEPS, MOST_EFFORT, MOST_RUNGS = 40, 3.0, 4
FITS = {
    "first": (1.0, (0.03, 0.03), (4.0, 4.0)),
    "repair": (0.0, (0.02, 0.02), (8.0, 8.0)),
    "regrow": (1.0, (0.03, 0.6), (0.7, 3.0)),
    "refit": (1.0, (0.03, 0.4), (0.7, 5.0)),
    "detour": (0.4, (0.02, 0.1), (1.0, 5.0)),
    "finish": (0.4, (0.02, 0.02), (8.0, 8.0)),
}
"""The share of the steps that a fitting gets, and the ranges of its temperature and its first toll."""
SETTLING = Manner(steps=12, hottest=0.02, toll=8.0, care=0.0)
WORTH_FINISHING = 1.05
"""A fitting that has failed to close gets another, if the pool's designs cost so many times as much."""
TANKS_FOR_FULL_CARE = 24
MORE_CARE, LESS_CARE = 0.25, 0.15
"""After a fitting that has failed to close, and after one that has closed."""
WALK_TESTS_PER_PIPE, WALK_HOTTEST = 20, (0.05, 2.0)
WALK_WORK, FEWEST_WALK_TESTS_PER_PIPE = 2_000_000, 3
"""A walk's tests, times links, times periods and cases. Where that leaves too few, a fitting stands in."""


class DayPlan:
    most_ratio = 1.01

    def __init__(self, problem: Problem, engine: DayEngine, rng: np.random.Generator, stream: Array) -> None:
        self._problem, self._rng, self._detours = problem, rng, Detours(problem)
        self._fitting = DayFitting(problem, engine, rng, stream)
        self._walk: Walk = Walk(problem, Wary(problem, engine, lambda: self._walk.found_cost), stream)
        self._routes = Routes(problem, stream) if has_forest(problem) else None
        self.phases: list[Phase] = [each for each in (self._fitting, self._walk, self._routes) if each]
        states = problem.network.period_count + problem.case_count
        tests = WALK_WORK / (problem.network.link_count * states)
        self._walk_tests = min(WALK_TESTS_PER_PIPE * len(problem.sized), tests)
        own = partial(own_diameters, problem)
        self.guesses: list[Guess] = [own, lambda: steps_from(problem, own())[:, UP]]
        if self._routes:
            self.guesses[:0] = [partial(self._routes.oversized, factor) for factor in OVERSIZING]

    def open_round(self, number: int, design: Design, holds: bool) -> Phase:
        problem, rng, kind = self._problem, self._rng, CYCLE[(number - 1) % len(CYCLE)]
        if self._routes and (number == 0 or kind == "regrow"):
            return reheat(self._routes, number, rng)
        if number == 0:
            is_real = not Sizes.in_file(problem).is_placeholder.any()
            return self._fit(
                "first" if holds else "repair", number, own_diameters(problem) if is_real else design
            )
        left = self._fitting.design.copy()
        if not self._fitting.has_closed and problem.cost(design) > WORTH_FINISHING * problem.cost(left):
            return self._fit("finish", number, left)
        if kind in ("regrow", "detour"):
            return self._fit(
                kind, number, self._grown(design) if kind == "regrow" else self._detours.of(design, rng)
            )
        tests = int(self._walk_tests * effort(number, MOST_EFFORT))
        if kind == "walk" and tests >= FEWEST_WALK_TESTS_PER_PIPE * len(design):
            self._walk.begin(design, tests, between(WALK_HOTTEST, rng))
            return self._walk
        return self._fit("refit", number, design)

    def follow_routes(self, number: int, design: Design) -> Phase:
        return self._fit("regrow", number, design)

    def settle(self, number: int, design: Design) -> Phase:
        self._fitting.begin(design, SETTLING._replace(care=self._fitting.manner.care))
        return self._fitting

    def _grown(self, design: Design) -> Design:
        """With pipes enlarged at random, the water finds other ways, and fitting keeps the best of them."""
        rungs = self._rng.integers(MOST_RUNGS + 1, size=len(design))
        for rung in range(MOST_RUNGS):
            design = np.where(rungs > rung, steps_from(self._problem, design)[:, UP], design)
        return design

    def _care(self, number: int) -> float:
        fitting, tanks = self._fitting, len(self._problem.network.equipment.tanks)
        if number == 0 or not tanks:
            return min(tanks / TANKS_FOR_FULL_CARE, 1.0)
        return min(max(fitting.manner.care + (-LESS_CARE if fitting.has_closed else MORE_CARE), 0.0), 1.0)

    def _fit(self, kind: str, number: int, design: Design) -> Phase:
        (share, hottest, toll), care = FITS[kind], self._care(number)
        steps = int(share * STEPS * effort(number, MOST_EFFORT))
        # Heat stirs the tanks, which a careful fitting must not.
        heat = between(hottest, self._rng) ** (1 - care) * hottest[0] ** care
        self._fitting.begin(design, Manner(steps, heat, between(toll, self._rng), care))
        return self._fitting
