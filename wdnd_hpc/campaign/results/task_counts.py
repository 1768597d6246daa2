"""Counting tasks and the work that is left, and putting that in words."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from wdnd_hpc.campaign.results.inventory import Task
from wdnd_hpc.campaign.tasks import RunKey, Status
from wdnd_hpc.text.messages import count_of

_RUNS_NAMED = 3


def _work_left(tasks: list[Task]) -> tuple[float, int]:
    """The CPU seconds and tests that the unfinished tasks of one run need. Their limits share the work."""
    seconds, tests = 0.0, 0
    for status in (Status.PARTIAL, Status.WAITING):
        if chosen := [task for task in tasks if task.status is status]:
            spent = chosen[0].figures
            time_limit = max([task.limit.time_limit or 0 for task in chosen])
            max_tests = max([task.limit.max_tests or 0 for task in chosen])
            seconds += max(0, time_limit - (spent.cpu_seconds if spent else 0))
            tests += max(0, max_tests - (spent.tested if spent else 0))
    return seconds, tests


def _duration(seconds: float) -> str:
    hours = f"{seconds / 3600:,.2f} CPU hours"
    return f"{hours} ({math.ceil(seconds):,} s)" if 0 < seconds < 3600 else hours


@dataclass
class _Fault:
    """The tasks that have one reason."""

    tasks: int = 0
    runs: list[RunKey] = field(default_factory=list)

    def add(self, task: Task) -> None:
        self.tasks += 1
        if task.run not in self.runs[-1:]:
            self.runs.append(task.run)

    def __str__(self) -> str:
        unnamed = len(self.runs) - _RUNS_NAMED
        more = f"; and {count_of(unnamed, 'more run')}" if unnamed > 0 else ""
        return f"{count_of(self.tasks, 'task')} ({'; '.join(map(str, self.runs[:_RUNS_NAMED]))}{more})"


class TaskCounts:
    """Of tasks that come run by run, in one pass."""

    def __init__(self, runs: Iterable[list[Task]]) -> None:
        self.total = 0
        self.work_left: dict[RunKey, tuple[float, int]] = {}
        """CPU seconds and tests, for each run that has unfinished tasks."""
        self._counts: Counter[Status] = Counter()
        self._failed: dict[str, _Fault] = defaultdict(_Fault)
        self._infeasible: dict[str, _Fault] = defaultdict(_Fault)
        self._pace: dict[tuple[str, str], float] = {}
        for tasks in runs:
            self._add(tasks)
        self._counts[Status.DONE] = self.total - self._counts.total()

    def _add(self, tasks: list[Task]) -> None:
        self.total += len(tasks)
        key, timed, unfinished, done = tasks[0].run, None, [], Status.DONE
        for task in tasks:
            if (figures := task.figures) and figures.tested:
                timed = figures
            if task.status is not done:
                self._counts[task.status] += 1
                if task.status is Status.FAILED:
                    self._failed[task.reason].add(task)
                else:
                    unfinished.append(task)
            elif figures and not figures.feasible and not key.is_bound:
                self._infeasible[task.reason].add(task)
        if timed:
            self._pace[key[:2]] = timed.cpu_seconds / timed.tested
        if unfinished:
            self.work_left[key] = _work_left(unfinished)

    @property
    def unfinished(self) -> int:
        return self._counts[Status.PARTIAL] + self._counts[Status.WAITING]

    @property
    def has_faults(self) -> bool:
        return bool(self._failed or self._infeasible)

    def headline(self) -> str:
        done, partial, waiting, failed = (self._counts[status] for status in Status)
        return (
            f"{count_of(self.total, 'task')}: "
            f"{done:,} done, {partial:,} partly done, {waiting:,} waiting, {failed:,} failed."
        )

    def time_left(self) -> str:
        """Tests are turned into time where the same algorithm has run on the same instance."""
        total, untimed_tests = 0.0, 0
        for key, (seconds, tests) in self.work_left.items():
            total += max(seconds, tests * self._pace.get(key[:2], 0.0))
            untimed_tests += 0 if key[:2] in self._pace else tests
        if not untimed_tests:
            return f"Left: {_duration(total)}."
        untimed = f"{count_of(untimed_tests, 'test')} whose CPU time is not known yet"
        return f"Left: {_duration(total)}, and {untimed}." if total else f"Left: {untimed}."

    def faults(self) -> Iterator[str]:
        for heading, faults in (("Failed", self._failed), ("No feasible design", self._infeasible)):
            for reason, fault in faults.items():
                yield f"{heading}, {fault}:"
                yield f"  {reason}"
