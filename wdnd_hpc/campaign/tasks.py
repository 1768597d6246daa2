"""The words of a campaign: a task is a run and a limit."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

BOUND = ""
"""In the place of an algorithm, for the run that makes a lower bound. No algorithm can be so named."""


class RunKey(NamedTuple):
    instance: str
    algorithm: str
    seed: int

    @property
    def is_bound(self) -> bool:
        return self.algorithm == BOUND

    def __str__(self) -> str:
        if self.is_bound:
            return f"{self.instance}, lower bound"
        return f"{self.instance}, {self.algorithm}, seed {self.seed}"


class Limit(NamedTuple):
    """A task's limit has exactly one of the two."""

    time_limit: float | None = None
    max_tests: int | None = None

    def __str__(self) -> str:
        return f"{self.time_limit:g} s" if self.max_tests is None else f"{self.max_tests:,} tests"

    def is_reached(self, cpu_seconds: float, tested: int) -> bool:
        if self.time_limit is not None:
            return cpu_seconds >= self.time_limit
        return self.max_tests is not None and tested >= self.max_tests


def in_order(limits: Iterable[Limit]) -> list[Limit]:
    """Time limits, then limits on tests, each rising."""
    return sorted(limits, key=lambda limit: (limit.max_tests or 0, limit.time_limit or 0.0))


class Status(StrEnum):
    DONE = "done"
    PARTIAL = "partial"
    WAITING = "waiting"
    FAILED = "failed"
