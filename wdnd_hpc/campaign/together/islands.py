"""Workers that each search the whole problem from a seed of their own, and meet at growing intervals.

At a meeting, each `anneal` takes the best design into its pool, and from then on merges the best parts of its
own designs into that. Other algorithms do not learn from each other, and the best result is kept.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.run.checkpointing import leave_if_compiling, state_version
from wdnd_hpc.campaign.store.run_file import Checkpoint
from wdnd_hpc.campaign.together.resumable import Resumable
from wdnd_hpc.model import Problem, State
from wdnd_hpc.search.algorithms import Algorithm
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.result import Result
from wdnd_hpc.search.run import Run
from wdnd_hpc.search.user_modules import allow_imports_from

FIRST_SECONDS, MOST_SECONDS, FIRST_TESTS = 1.0, 30.0, 250
"""Each stint is as long as all before it, up to so many seconds."""
_COUNTS = ("iterations", "tested", "feasible_tested", "hydraulic_solves")
_POOL, _MEETINGS = "search/pool", "meetings"


class Report(NamedTuple):
    state: State
    result: Result
    has_arrived: bool
    gave_up: bool


@dataclass(frozen=True)
class Stint:
    number: int
    run: tuple[Problem, Algorithm, int, str]
    state: State
    budget: Budget
    seconds: float
    """Of wall time, after which it reports wherever it is."""

    def __call__(self, stop: Stop) -> Report:
        if ":" in self.run[1].base:
            allow_imports_from([Path.cwd()])
        with Run(*self.run) as run, stop.reacting(leave_if_compiling):
            if self.state:
                run.restore(self.state)
            due = time.monotonic() + self.seconds
            has_arrived = run.advance(self.budget, lambda: bool(stop) or time.monotonic() >= due)
            result = run.result()
            return Report(run.save(), result, has_arrived, run.gave_up)


def _until_meeting(budget: Budget, meetings: int) -> Budget:
    """By tests where they are the only limit, so that the whole is reproducible."""
    if budget.time_limit is None:
        return Budget(max_tests=min(FIRST_TESTS << meetings, budget.max_tests or 1))
    seconds = min(FIRST_SECONDS * 2 ** min(meetings, 60), MOST_SECONDS * max(meetings - 3, 1))
    return replace(budget, time_limit=min(seconds, budget.time_limit))


class Islands(Resumable):
    """The limits are each worker's. Its clock and counters are those of the worker that has done least."""

    _meetings = 0

    @cached_property
    def _states(self) -> list[State]:
        return [{} for _ in range(self._crew.size)]

    @cached_property
    def _reports(self) -> dict[int, Report]:
        return {}

    @property
    def tested(self) -> int:
        return min((report.result.tested for report in self._reports.values()), default=0)

    def _take_up(self, searches: list[Checkpoint]) -> None:
        self._meetings = int(searches[0].state[_MEETINGS])
        self._states = [
            {name: each.state[name] for name in each.state if name != _MEETINGS} for each in searches
        ]
        self.clock.cpu_seconds = float(self._states[0].get("seconds", [0])[0])

    def _searches(self) -> list[Checkpoint]:
        meetings = {_MEETINGS: np.array(self._meetings)}
        return [Checkpoint(state | meetings, state_version(self)) for state in self._states]

    def _stint(self, number: int, budget: Budget, seconds: float) -> Stint:
        run = self.problem, self.algorithm, self.seed + (number << 64), self.engine.name
        return Stint(number, run, self._states[number], budget, seconds)

    def _go_on(self, budget: Budget, should_stop: Callable[[], bool], due: float) -> bool:
        goal, arrived = _until_meeting(budget, self._meetings), 0
        stints = [self._stint(number, goal, due - time.monotonic()) for number in range(len(self._states))]
        for stint, report in self._crew.replies(stints, should_stop):
            self._states[stint.number], self._reports[stint.number] = report.state, report
            arrived += report.has_arrived
            self._note_progress()
        if arrived < len(stints):
            return False
        if goal == budget or all(report.gave_up for report in self._reports.values()):
            return True
        self._meet()
        return False

    def _best(self) -> Result:
        results = (self._reports[number].result for number in sorted(self._reports))
        return min(results, key=lambda result: math.inf if result.cost is None else result.cost)

    def _note_progress(self) -> None:
        self.clock.cpu_seconds = min(report.result.cpu_seconds for report in self._reports.values())
        if (cost := self._best().cost) is not None:
            self._record(cost)

    def _meet(self) -> None:
        self._meetings += 1
        if self.algorithm.base == "anneal" and (design := self._best().design) is not None:
            for state in self._states:
                state[_POOL] = np.vstack([state[_POOL], design])

    def result(self) -> Result:
        """The best, with all the workers' counts. A worker that has not reported is taken as saved."""
        for number, state in enumerate(self._states):
            if number not in self._reports and (state or not self._reports):
                self._reports[number] = self._stint(number, Budget(time_limit=0), 0)(Stop())
        results = [report.result for report in self._reports.values()]
        counts: dict[str, Any] = {name: sum(getattr(each, name) for each in results) for name in _COUNTS}
        return replace(
            self._best(),
            seed=self.seed,
            cpu_seconds=max(result.cpu_seconds for result in results),
            wall_seconds=max(result.wall_seconds for result in results),
            **counts,
        )
