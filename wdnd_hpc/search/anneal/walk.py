"""The phase that anneals on the true hydraulics, with a penalty on the violation. It works on any engine."""

from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.engine import UNSOLVED_VIOLATION, Engine
from wdnd_hpc.hydraulics.insight import CompiledWalk
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.search.anneal.ladder import rung_price
from wdnd_hpc.search.anneal.phase import Phase
from wdnd_hpc.search.anneal.walk_moves import (
    COST,
    FOUND_COST,
    TEMPERATURE,
    WEIGHT,
    new_walker,
    settle_and_draw,
)

COLDEST = 0.02
FIRST_WEIGHT, LAST_WEIGHT = 1.0, 8.0
"""Rung prices for a metre of violation."""
CLOSING, CLOSING_RAISE = 0.9, 1000.0
"""Over the last tenth the weight also rises by this factor, so that the walk ends on a design that holds."""
EPOCH = 128
"""In a compiled walk, the tests between changes of temperature and weight."""


class Walk(Phase):
    SAVED = ("_tested", "_tests", "_hottest", "_price", "_violation", "_strict", "_walker.figures")

    def __init__(self, problem: Problem, engine: Engine, stream: Array) -> None:
        super().__init__(problem)
        self._engine, self._compiled = engine, engine if isinstance(engine, CompiledWalk) else None
        self._walker = new_walker(problem, self.design, self.found, stream)
        self._tested = self._tests = 0
        self._hottest = self._price = self._violation = 0.0
        self._strict = False

    def begin(self, design: Design, tests: int, hottest: float, strict: bool = False) -> None:
        """The temperature is in rung prices. Unless it is compiled, a `strict` walk that holds never stops
        holding: its tests can then end at the first violation.
        """
        self._begin_at(design)
        self._tested, self._tests, self._hottest = 0, tests, hottest
        self._strict = strict
        self._price = rung_price(self.problem, design)

    def advance(self, work: int) -> None:
        figures = self._walker.figures
        if self._tested == 0:
            self._violation, self._tested = self._engine.violation(self.design), 1
            if self._violation == 0:
                self._note_feasible()
            figures[COST], figures[FOUND_COST] = self.problem.cost(self.design), self.found_cost
            self.done = self._violation == UNSOLVED_VIOLATION
            return
        into = self._tested % EPOCH if self._compiled else 0
        progress = (self._tested - into) / self._tests
        figures[TEMPERATURE] = self._price * self._hottest * (min(COLDEST / self._hottest, 0.5)) ** progress
        weight = FIRST_WEIGHT * (LAST_WEIGHT / FIRST_WEIGHT) ** progress
        figures[WEIGHT] = self._price * weight * CLOSING_RAISE ** max(0, (progress - CLOSING) / (1 - CLOSING))
        tests = min(work, EPOCH - into)
        if self._compiled:
            self._walk_in_lanes(self._compiled, tests)
        else:
            self._walk_singly()
            tests = 1
        self._tested += tests
        self.found_cost, self.done = float(figures[FOUND_COST]), self._tested >= self._tests

    def _walk_in_lanes(self, engine: CompiledWalk, tests: int) -> None:
        walker, drawn, adopted = self._walker, 0, 0
        while True:
            wanted = min(tests, WIDTH)
            settle_and_draw(walker, drawn, adopted, self._violation, wanted)
            if not wanted:
                return
            drawn, adopted = wanted, engine.adopt_first(walker.moves, wanted)
            if adopted < drawn:
                self._violation = engine.standing_violation()
            tests -= min(adopted + 1, drawn)

    def _walk_singly(self) -> None:
        walker, moves, trial = self._walker, self._walker.moves, self.design.copy()
        settle_and_draw(walker, 0, 0, self._violation, 1)
        trial[moves.pipe[: moves.first[1]]] = moves.pipe_type[: moves.first[1]]
        if self._violation or not self._strict:
            violation = self._engine.violation(trial)
        else:
            violation = 0.0 if self._engine.test(trial) else UNSOLVED_VIOLATION
        if violation <= moves.allowed[0, 0] and violation < UNSOLVED_VIOLATION:
            self._violation = violation
            settle_and_draw(walker, 1, 0, violation, 0)
