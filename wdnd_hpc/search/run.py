"""One search on one problem: its slices, its clock, and EPANET's word on its best design."""

from collections.abc import Callable
from typing import Self

import numpy as np

from wdnd_hpc.hydraulics.assess.assessment import Assessment
from wdnd_hpc.hydraulics.choice import open_engine
from wdnd_hpc.hydraulics.engine import FEASIBLE_TESTED, HYDRAULIC_SOLVES, TESTED
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.hydraulics.prospects import Prospects
from wdnd_hpc.model import Design, Problem, State
from wdnd_hpc.search.algorithms import Algorithm
from wdnd_hpc.search.budget import Budget, Stopwatch
from wdnd_hpc.search.protocol import NoFeasibleDesignError
from wdnd_hpc.search.result import Result, by_pipe
from wdnd_hpc.search.state import nest, restore_generator, save_generator, unnest

SLICE_SECONDS = 0.005
"""Short enough that a slice of work twenty times as slow as the last still ends within 0.1 s."""
TRACE_SPACING = 1.02
"""Points of the trace that are closer in time than this ratio are merged, which bounds its length."""
DOUBTFUL_WORK, FEWEST_DOUBTFUL_TESTS, MOST_DOUBTFUL_TESTS = 1_000_000, 4, 2000
"""Links times periods times tests, for a problem whose junctions without a demand seem out of reach."""


class Run:
    """Drives a search in slices. Close it, or use it in a `with`, to release its EPANET project."""

    def __init__(self, problem: Problem, algorithm: Algorithm, seed: int, engine: str = "auto") -> None:
        self.problem, self.algorithm, self.seed = problem, algorithm, seed
        self.judge = EpanetEngine(problem)
        try:
            self.engine = open_engine(engine, problem, self.judge)
            self.rng = np.random.Generator(np.random.PCG64(seed))
            self.search = algorithm.build(problem, self.engine, self.rng)
        except BaseException:
            self.close()
            raise
        self.prospects = Prospects(problem, self.judge)
        self.clock = Stopwatch()
        self.trace: list[tuple[float, float, float]] = []
        """(CPU seconds, tested, cost) as the search's best improved."""
        self.gave_up = False
        # The best design each time that `tested` doubles. Should EPANET refuse the latest best, these stand
        # in for it, and unlike the ends of slices they are the same in every repeat of the run.
        self._reserves: list[Design] = []
        self._work = 1
        self._judged: tuple[Design, Assessment] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.judge.close()

    @property
    def tested(self) -> int:
        return int(self.engine.counters[TESTED])

    def advance(self, budget: Budget, should_pause: Callable[[], bool] = lambda: False) -> bool:
        """Search until the budget is spent (True), or until `should_pause` says so between slices (False)."""
        while not self.gave_up:
            tests_left = budget.tests_left(self.tested)
            if tests_left <= 0 or budget.seconds_left(self.clock.cpu_seconds) <= 0:
                break
            if should_pause():
                return False
            self._slice(tests_left)
        return True

    def _slice(self, tests_left: float) -> None:
        doubling = 1 << self.tested.bit_length()
        work = int(min(self._work, tests_left, doubling - self.tested))
        before = self.clock.cpu_seconds
        with self.clock.running():
            try:
                self.search.advance(work)
            except NoFeasibleDesignError:
                self.gave_up = True
        seconds = self.clock.cpu_seconds - before
        if work == self._work or seconds > SLICE_SECONDS:
            self._work = max(1, int(work * SLICE_SECONDS / max(seconds, SLICE_SECONDS / 2)))
        if (best := self.search.best) is not None:
            self._record(self.problem.cost(best))
            if self.tested == doubling:
                self._reserves.append(best.copy())
        elif self.tested == doubling:
            self.gave_up |= self._is_hopeless()

    def _is_hopeless(self) -> bool:
        """The searches themselves see to plain problems, where tests are cheap."""
        network = self.problem.network
        if not (network.extras or self.problem.brief):
            return False
        patience = DOUBTFUL_WORK / (network.link_count * network.period_count)
        is_patient = self.tested < min(max(patience, FEWEST_DOUBTFUL_TESTS), MOST_DOUBTFUL_TESTS)
        with self.clock.running():
            return bool(
                self.prospects.certain
                or (network.extras and not is_patient and self.prospects.idle_junctions)
            )

    def _record(self, cost: float) -> None:
        if self.trace and cost >= self.trace[-1][2]:
            return
        if len(self.trace) > 1 and self.clock.cpu_seconds < self.trace[-2][0] * TRACE_SPACING:
            self.trace.pop()
        self.trace.append((self.clock.cpu_seconds, self.tested, cost))

    def assess(self, design: Design) -> Assessment:
        if self._judged is None or not np.array_equal(self._judged[0], design):
            self._judged = design.copy(), self.judge.assess(design)
        return self._judged[1]

    def _certify(self) -> tuple[Design, Assessment]:
        """The best design that EPANET passes; failing that, the current one."""
        best = self.search.best
        for design in [] if best is None else [best, *reversed(self._reserves)]:
            if (assessment := self.assess(design)).feasible:
                return design.copy(), assessment
        return self.search.current.copy(), self.assess(self.search.current)

    def result(self) -> Result:
        """Where the run stands. Asking does not change the path of the search."""
        with self.clock.running():
            design, assessment = self._certify()
        problem, feasible = self.problem, assessment.feasible
        diameters_mm, actions = by_pipe(problem, design) if feasible else ({}, {})
        return Result(
            cost=problem.cost(design) if feasible else None,
            feasible=feasible,
            diameters_mm=diameters_mm,
            min_pressure_m=assessment.min_pressure_m,
            max_velocity_m_s=assessment.max_velocity_m_s,
            algorithm=self.algorithm.name,
            engine=self.engine.name,
            seed=self.seed,
            iterations=int(self.search.iterations),
            tested=self.tested,
            feasible_tested=int(self.engine.counters[FEASIBLE_TESTED]),
            hydraulic_solves=int(self.engine.counters[HYDRAULIC_SOLVES]),
            cpu_seconds=self.clock.cpu_seconds,
            wall_seconds=self.clock.wall_seconds,
            design=design if feasible else None,
            reason=None
            if feasible
            else self.prospects.explain(assessment, None if self.gave_up else self.tested),
            actions=actions,
            warnings=[*problem.statement.warnings, *(assessment.remarks() if feasible else ())],
            tanks=assessment.tanks(),
        )

    def save(self) -> State:
        """A copy of all that `restore` needs."""
        reserves = np.array(self._reserves, dtype=np.int16)
        return {
            "seconds": np.array([self.clock.cpu_seconds, self.clock.wall_seconds]),
            "trace": np.array(self.trace, dtype=np.float64).reshape(-1, 3),
            "gave_up": np.array(self.gave_up, dtype=np.int8),
            "current": np.array(self.search.current),
            "reserves": reserves.reshape(len(self._reserves), len(self.problem.sized)),
            **nest("generator", save_generator(self.rng)),
            **nest("engine", self.engine.save()),
            **nest("search", self.search.save()),
        }

    def restore(self, state: State) -> None:
        """Go on from a saved run of the same problem, algorithm, seed and engine."""
        self.clock = Stopwatch(*state["seconds"].tolist())
        self.trace = [tuple(point) for point in state["trace"].tolist()]
        self.gave_up = bool(state["gave_up"])
        self._reserves = list(state["reserves"])
        self.engine.restore(unnest("engine", state))
        self.search.restore(unnest("search", state))
        restore_generator(self.rng, unnest("generator", state))
