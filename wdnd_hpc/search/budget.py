"""Limits on a run, and the clock that they are measured by."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from wdnd_hpc.compiled.kernel import compilation


@dataclass(frozen=True)
class Budget:
    """A run stops at whichever limit it reaches first."""

    time_limit: float | None = None
    """CPU seconds."""
    max_tests: int | None = None

    def seconds_left(self, cpu_seconds: float) -> float:
        return math.inf if self.time_limit is None else self.time_limit - cpu_seconds

    def tests_left(self, tested: int) -> float:
        return math.inf if self.max_tests is None else self.max_tests - tested


@dataclass
class Stopwatch:
    """Adds up the time spent inside `running`, less any spent compiling."""

    cpu_seconds: float = 0.0
    wall_seconds: float = 0.0

    @contextmanager
    def running(self) -> Iterator[None]:
        cpu, wall = _now()
        try:
            yield
        finally:
            cpu_after, wall_after = _now()
            self.cpu_seconds += cpu_after - cpu
            self.wall_seconds += wall_after - wall


def _now() -> tuple[float, float]:
    return time.process_time() - compilation.cpu_seconds, time.perf_counter() - compilation.wall_seconds
