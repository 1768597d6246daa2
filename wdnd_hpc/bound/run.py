"""The bound of one problem, as it rises with the time spent."""

from collections.abc import Callable

import numpy as np

from wdnd_hpc.bound.proof.certificate import Certificate
from wdnd_hpc.bound.prover import Prover
from wdnd_hpc.bound.states import choose_states
from wdnd_hpc.bound.translate import beyond_the_argument, describe, holds
from wdnd_hpc.model import Problem, State
from wdnd_hpc.search.budget import Budget, Stopwatch
from wdnd_hpc.search.run import TRACE_SPACING
from wdnd_hpc.search.state import nest, unnest

_ONLY_CHEAPEST = "The bound is only the cost of the cheapest options: no stronger one is known for {}."


class BoundRun:
    """Drives a prover in slices. `lower_bound` is valid at every moment, and never falls."""

    state_version = 1

    def __init__(self, problem: Problem) -> None:
        self.clock, self.slices = Stopwatch(), 0
        self.trace: list[tuple[float, float, float]] = []
        """(CPU seconds, slices, bound) as the bound rose."""
        self.reason: str | None = None
        """Why the bound is only the cost of the cheapest options."""
        self._prover: Prover | None = None
        with self.clock.running():
            self.description = describe(problem)
            if parts := beyond_the_argument(problem):
                self.reason = _ONLY_CHEAPEST.format(f"a network with {', '.join(parts)}")
            elif not len(states := choose_states(self.description)):
                self.reason = _ONLY_CHEAPEST.format(
                    "a network with an inflow (a negative demand) at all times"
                )
            else:
                self._prover = Prover(self.description, states, lambda options: holds(problem, options))
        self._record()

    @property
    def lower_bound(self) -> float:
        """Infinite if no design holds."""
        return self._prover.bound if self._prover else self.description.cheapest()

    @property
    def is_tight(self) -> bool:
        """Whether a design that holds is known to cost no more than the bound."""
        return bool(self._prover and self._prover.is_tight)

    def note_design(self, cost: float) -> None:
        """Say that a design of this cost holds, so that the run ends if its bound gets there."""
        if self._prover:
            self._prover.best_cost = min(self._prover.best_cost, cost)

    def advance(self, budget: Budget, should_pause: Callable[[], bool] = lambda: False) -> bool:
        """Go on until the budget is spent or no more can be proved (True), or until `should_pause` says so.

        The budget's `max_tests` counts slices.
        """
        while self._prover and not self._prover.finished:
            if budget.tests_left(self.slices) <= 0 or budget.seconds_left(self.clock.cpu_seconds) <= 0:
                break
            if should_pause():
                return False
            with self.clock.running():
                self._prover.advance()
            self.slices += 1
            self._record()
        return True

    def _record(self) -> None:
        if self.trace and self.lower_bound <= self.trace[-1][2]:
            return
        if len(self.trace) > 1 and self.slices < self.trace[-2][1] * TRACE_SPACING:
            self.trace.pop()
        self.trace.append((self.clock.cpu_seconds, self.slices, self.lower_bound))

    def certificate(self) -> Certificate:
        nothing = np.zeros(0, dtype=np.int64)
        return self._prover.certificate() if self._prover else Certificate(nothing, nothing, [], {})

    def save(self) -> State:
        """A copy of all that `restore` needs."""
        return {
            "seconds": np.array([self.clock.cpu_seconds, self.clock.wall_seconds]),
            "slices": np.array(self.slices),
            "trace": np.array(self.trace, dtype=np.float64),
            **nest("prover", self._prover.save() if self._prover else {}),
        }

    def restore(self, state: State) -> None:
        """Go on from a saved run of the same problem."""
        self.clock, self.slices = Stopwatch(*state["seconds"].tolist()), int(state["slices"])
        self.trace = [tuple(point) for point in state["trace"].tolist()]
        if self._prover:
            self._prover.restore(unnest("prover", state))
