"""An engine that asks more of a phase's cheapest design: it must not hold by luck of timing."""

from collections.abc import Callable

from wdnd_hpc.hydraulics.guards import change_each_by_tests
from wdnd_hpc.hydraulics.timing import DayEngine
from wdnd_hpc.model import Bools, Design, Indices, Problem, State


class Wary:
    """An `Engine`, which shares another's counters and state. `bar` gives the cost to beat."""

    def __init__(self, problem: Problem, engine: DayEngine, bar: Callable[[], float]) -> None:
        self._problem, self._engine, self._bar = problem, engine, bar
        self.name, self.counters = engine.name, engine.counters

    def violation(self, design: Design) -> float:
        if self._problem.cost(design) < self._bar():
            return self._engine.firm_violation(design)
        return self._engine.violation(design)

    def test(self, design: Design) -> bool:
        return self.violation(design) == 0

    def change_each(self, design: Design, pipes: Indices, step: int, kept: Bools) -> int:
        return change_each_by_tests(self.test, self._problem.pipe_costs.shape[1], design, pipes, step, kept)

    def save(self) -> State:
        return self._engine.save()

    def restore(self, state: State) -> None:
        self._engine.restore(state)
