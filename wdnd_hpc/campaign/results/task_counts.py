"""Counting tasks and the work that is left, and putting that in words."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby

from wdnd_hpc.campaign.results.inventory import Task
from wdnd_hpc.campaign.tasks import RunKey, Status
from wdnd_hpc.text.messages import count_of

_RUNS_NAMED = 3


def work_left(tasks: list[Task]) -> tuple[float, int]:
    """The CPU seconds and the tests that the tasks of one run still need. Their limits share the work."""
    seconds, tests = 0.0, 0
    for status in (Status.PARTIAL, Status.WAITING):
        if chosen := [task for task in tasks if task.status is status]:
            spent = chosen[0].figures
            time_limit = max(task.limit.time_limit or 0 for task in chosen)
            max_tests = max(task.limit.max_tests or 0 for task in chosen)
            seconds += max(0, time_limit - (spent.cpu_seconds if spent else 0))
            tests += max(0, max_tests - (spent.tested if spent else 0))
    return seconds, tests


def _duration(seconds: float) -> str:
    hours = f"{seconds / 3600:,.2f} CPU hours"
    return f"{hours} ({math.ceil(seconds):,} s)" if 0 < seconds < 3600 else hours


class TaskCounts:
    """Of tasks that are listed run by run."""

    def __init__(self, tasks: list[Task]) -> None:
        self._tasks = tasks
        self._counts = Counter(task.status for task in tasks)
        self._failed = [task for task in tasks if task.status is Status.FAILED]
        done = (task for task in tasks if task.status is Status.DONE)
        self._infeasible = [task for task in done if task.figures and not task.figures.feasible]

    @property
    def unfinished(self) -> int:
        return self._counts[Status.PARTIAL] + self._counts[Status.WAITING]

    @property
    def has_faults(self) -> bool:
        return bool(self._failed or self._infeasible)

    def headline(self) -> str:
        done, partial, waiting, failed = (self._counts[status] for status in Status)
        return (
            f"{count_of(len(self._tasks), 'task')}: "
            f"{done:,} done, {partial:,} partly done, {waiting:,} waiting, {failed:,} failed."
        )

    def time_left(self) -> str:
        """Tests are turned into time where the same algorithm has run on the same instance."""
        pace = {
            task.run[:2]: task.figures.cpu_seconds / task.figures.tested
            for task in self._tasks
            if task.figures and task.figures.tested
        }
        total, untimed_tests = 0.0, 0
        for key, tasks in groupby(self._tasks, lambda task: task.run):
            seconds, tests = work_left(list(tasks))
            total += max(seconds, tests * pace.get(key[:2], 0.0))
            untimed_tests += 0 if key[:2] in pace else tests
        if not untimed_tests:
            return f"Left: {_duration(total)}."
        untimed = f"{count_of(untimed_tests, 'test')} whose CPU time is not known yet"
        return f"Left: {_duration(total)}, and {untimed}." if total else f"Left: {untimed}."

    def faults(self) -> Iterator[str]:
        yield from _by_reason("Failed", self._failed)
        yield from _by_reason("No feasible design", self._infeasible)


def _by_reason(heading: str, tasks: list[Task]) -> Iterator[str]:
    groups: dict[str, list[RunKey]] = defaultdict(list)
    for task in tasks:
        groups[task.reason].append(task.run)
    for reason, keys in groups.items():
        runs = list(dict.fromkeys(keys))
        more = f"; and {count_of(len(runs) - _RUNS_NAMED, 'more run')}" if len(runs) > _RUNS_NAMED else ""
        yield f"{heading}, {count_of(len(keys), 'task')} ({'; '.join(map(str, runs[:_RUNS_NAMED]))}{more}):"
        yield f"  {reason}"
