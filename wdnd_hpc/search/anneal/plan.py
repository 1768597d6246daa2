"""Which phase comes next, and how long and hot it is.

Temperatures and weights are in rung prices (see `ladder.rung_price`), and are drawn afresh for each phase
from ranges wide enough for every network that they were tried on.
"""

import math
from functools import partial

import numpy as np

from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.hydraulics.insight import Sensitivities, Speeds
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.search.anneal.fitting import Fitting
from wdnd_hpc.search.anneal.forest import has_forest
from wdnd_hpc.search.anneal.opening import Guess, own_diameters
from wdnd_hpc.search.anneal.phase import Phase
from wdnd_hpc.search.anneal.routes import Routes
from wdnd_hpc.search.anneal.shrinking import Shrinking
from wdnd_hpc.search.anneal.walk import Walk

OVERSIZING = (1.1, 1.5, 2.2, 3.3, 5.0, 8.0)
CYCLE: tuple[str, ...] = ("routes", "routes", "refit", "routes", "walk", "refit")
GROWTH, MOST_EFFORT = 1.3, 8.0
"""Each round is so much longer than the last, up to so many times the first."""
ROUTE_MOVES, ROUTE_HOTTEST, ROUTE_COLDEST = 30, (0.5, 4.0), (0.02, 0.3)
FIT_STEPS, FIT_HOTTEST, FIT_WEIGHT = 30, (0.1, 0.4), (0.5, 3.0)
REFIT_HOTTEST, REFIT_WEIGHT = (0.02, 0.3), (1.0, 8.0)
SETTLE_HOTTEST, SETTLE_WEIGHT = 0.02, 4.0
WALK_TESTS_PER_PIPE, MOST_WALK_TESTS, WALK_HOTTEST = 10, 50_000, (0.05, 3.0)
WALK_PIPES = 250
"""A walk pays on small networks. Beyond so many pipes times blocks of periods, it gets fewer tests."""

BRIEF_CYCLE = ("routes", "refit", "refit", "walk", "refit", "refit")
"""A forest tells less about a brief, and each test may be hundreds of cases."""
BRIEF_WALK_WORK, FEWEST_WALK_TESTS_PER_PIPE = 2_000_000, 3
"""A walk's tests, times links, times periods and cases. Where that leaves too few, a fitting stands in."""

MANY_CASES = 24
CASES_CYCLE, CASES_HOTTEST, CASES_WEIGHT, CASES_ROUNDS_OF_GROWTH = (
    ("routes", *["refit"] * 11),
    (0.02, 0.1),
    (3.0, 12.0),
    2,
)
"""With so many cases most junctions bind, and short, cool fittings near the limits pay best."""

SLOW_CYCLE = ("shrink", "routes", "walk")
SLOW_WALK_TESTS_PER_PIPE, SLOW_MOST_EFFORT = 2, 200.0
SLOW_WALK_HEAT = 0.01
"""A short walk has no time to cool, so the hottest start grows from this with the effort."""
STRICT_SHARE = 0.5


def between(bounds: tuple[float, float], rng: np.random.Generator) -> float:
    low, high = bounds
    return float(low * (high / low) ** rng.random())


def effort(number: int, most: float) -> float:
    return min(GROWTH ** min(number, 100), most)


def reheat(routes: Routes, number: int, rng: np.random.Generator) -> Phase:
    if number == 0:  # for a good design soon
        routes.begin(ROUTE_MOVES / 4, ROUTE_HOTTEST[0], ROUTE_COLDEST[0])
    else:
        moves = ROUTE_MOVES * effort(number, MOST_EFFORT)
        routes.begin(moves, between(ROUTE_HOTTEST, rng), between(ROUTE_COLDEST, rng))
    return routes


class Plan:
    """Each method begins a phase and returns it.

    Sizes are fitted if the engine has `Sensitivities`. If not, tests are dear, and shrinking and short walks
    stand in for fitting.
    """

    most_ratio = math.inf
    """A round may start from any design of the pool that costs at most so many times the best."""

    def __init__(self, problem: Problem, engine: Engine, rng: np.random.Generator, stream: Array) -> None:
        self._rng, self._walk, network = rng, Walk(problem, engine, stream), problem.network
        self._routes = Routes(problem, stream) if has_forest(problem) else None
        self._fitting, self._shrinking = None, None
        order: list[Phase | None]  # a checkpoint names its phase by its place
        if isinstance(engine, Sensitivities):
            self._fitting = Fitting(problem, engine, engine, rng, stream)
            order = [self._routes, self._fitting, self._walk]
        else:
            self._shrinking = Shrinking(problem, engine, engine) if isinstance(engine, Speeds) else None
            order = [self._shrinking, self._walk, self._routes]
        self.phases = [phase for phase in order if phase]
        work_per_test = len(problem.sized) * math.ceil(network.period_count / WIDTH)
        self._most_walk_tests = MOST_WALK_TESTS * min(1.0, WALK_PIPES / work_per_test)
        self._cycle = CYCLE if self._fitting else SLOW_CYCLE
        if problem.brief and self._fitting:
            work_per_test = network.link_count * (network.period_count + problem.case_count)
            self._most_walk_tests = min(MOST_WALK_TESTS, BRIEF_WALK_WORK / work_per_test)
            walks = self._most_walk_tests >= FEWEST_WALK_TESTS_PER_PIPE * len(problem.sized)
            self._cycle = tuple(kind for kind in BRIEF_CYCLE if walks or kind != "walk")
        self._has_many_cases = problem.case_count > MANY_CASES
        if self._has_many_cases and self._fitting:
            self._cycle = CASES_CYCLE
        self.opening_walks = not (problem.brief and self._fitting)
        """Whether a random walk must look for a first design. Fitting mends a brief's much sooner."""
        # A model with pumps or tanks was tuned around its own diameters, and may hold with little else.
        self.guesses: list[Guess] = [partial(own_diameters, problem)]
        """Designs that are likely to hold, the cheapest first."""
        if self._routes:
            self.guesses = [partial(self._routes.oversized, factor) for factor in OVERSIZING]

    def open_round(self, number: int, design: Design, holds: bool) -> Phase:
        """The first phase of a round, which may start from `design`."""
        cycle, rng = self._cycle, self._rng
        kind = cycle[number % len(cycle)]
        if kind == "routes" and self._routes:
            return reheat(self._routes, number, rng)
        if kind == "shrink" and self._shrinking and holds:
            self._shrinking.begin(design)
            return self._shrinking
        if not self._fitting:
            return self._walk_slowly(number, design)
        if self._has_many_cases:
            hottest, weight = between(CASES_HOTTEST, rng), between(CASES_WEIGHT, rng)
            return _fit(self._fitting, min(number, CASES_ROUNDS_OF_GROWTH), design, hottest, weight)
        if kind != "walk":
            return _fit(
                self._fitting, number, design, between(REFIT_HOTTEST, rng), between(REFIT_WEIGHT, rng)
            )
        grown = WALK_TESTS_PER_PIPE * len(design) * effort(number, math.inf)
        self._walk.begin(design, int(min(grown, self._most_walk_tests)), between(WALK_HOTTEST, rng))
        return self._walk

    def follow_routes(self, number: int, design: Design) -> Phase:
        """Make a supply forest's design hold."""
        if not self._fitting:
            return self._walk_slowly(number, design)
        if number == 0:
            return _fit(self._fitting, number, design, FIT_HOTTEST[0], SETTLE_WEIGHT, share=0.5)
        hottest, weight = between(FIT_HOTTEST, self._rng), between(FIT_WEIGHT, self._rng)
        return _fit(self._fitting, number, design, hottest, weight)

    def settle(self, number: int, design: Design) -> Phase:
        """Make a merged design hold, changing little."""
        number = min(number, CASES_ROUNDS_OF_GROWTH) if self._has_many_cases else number
        if self._fitting:
            return _fit(self._fitting, number, design, SETTLE_HOTTEST, SETTLE_WEIGHT, share=0.5)
        self._walk.begin(design, len(design), SLOW_WALK_HEAT, strict=True)
        return self._walk

    def _walk_slowly(self, number: int, design: Design) -> Phase:
        grown = effort(number, SLOW_MOST_EFFORT)
        hottest = between((SLOW_WALK_HEAT, SLOW_WALK_HEAT * grown * 10), self._rng)
        strict = bool(self._rng.random() < STRICT_SHARE)
        self._walk.begin(design, int(SLOW_WALK_TESTS_PER_PIPE * len(design) * grown), hottest, strict)
        return self._walk


def _fit(
    fitting: Fitting, number: int, design: Design, hottest: float, weight: float, share: float = 1.0
) -> Phase:
    fitting.begin(design, int(share * FIT_STEPS * effort(number, MOST_EFFORT)), hottest, weight)
    return fitting
