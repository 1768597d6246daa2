"""EPANET's full word on a design: the worst that each junction and pipe sees, and when."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from wdnd_hpc.hydraulics.engine import HEAD_PER_VELOCITY_EXCESS
from wdnd_hpc.model import Floats, Indices, Problem
from wdnd_hpc.text.clock import clock

TOLERANCE = 1e-6
"""Metres by which a limit may be missed, so that rounding cannot fail a junction that is exactly on it."""


class Period(NamedTuple):
    """One solution of the hydraulics."""

    time: int
    head: Floats
    """Metres, by junction."""
    velocity: Floats
    """m/s, by link, never negative."""
    converged: bool


@dataclass(frozen=True)
class Violation:
    """A limit at one junction or pipe, and the worst value there."""

    kind: Literal["min_pressure", "max_pressure", "max_velocity", "unsolved"]
    id: str | None
    """The junction or pipe. None where the hydraulics do not converge."""
    time_s: int
    """From the start of the simulation."""
    value: float | None
    """Metres of pressure, or m/s."""
    limit: float | None

    def __str__(self) -> str:
        when = f"at {clock(self.time_s)}"
        if self.kind == "unsolved":
            return f"EPANET's hydraulics do not converge {when}"
        if self.kind == "max_velocity":
            return f"pipe {self.id} runs at {self.value:,.3f} m/s {when} (at most {self.limit:g})"
        bound = "at least" if self.kind == "min_pressure" else "at most"
        return f"junction {self.id} has {self.value:,.3f} m of pressure {when} ({bound} {self.limit:g})"


class Extreme(NamedTuple):
    """The worst value at each junction or link, and the time when it first occurs."""

    value: Floats
    time: Indices

    @classmethod
    def starting_at(cls, value: float, count: int) -> "Extreme":
        return cls(np.full(count, value), np.zeros(count, dtype=np.int64))

    def note(self, values: Floats, time: int, is_worse: np.ufunc) -> None:
        worse = is_worse(values, self.value)
        self.value[worse], self.time[worse] = values[worse], time


class Assessment:
    """What a design does over all periods, up to the first that EPANET cannot solve."""

    def __init__(self, problem: Problem, periods: Iterable[Period]) -> None:
        self._problem, network = problem, problem.network
        self.lowest = Extreme.starting_at(np.inf, network.junction_count)
        self.highest = Extreme.starting_at(-np.inf, network.junction_count)
        self.fastest = Extreme.starting_at(0.0, network.link_count)
        self.unsolved_at: int | None = None
        self.step_count = 0
        for time, head, velocity, converged in periods:
            self.step_count += 1
            self.lowest.note(head - network.elevation, time, np.less)
            self.highest.note(head - network.elevation, time, np.greater)
            self.fastest.note(np.where(network.is_pipe, velocity, 0.0), time, np.greater)
            if not (converged and np.isfinite(head).all()):
                self.unsolved_at = time
                break

    @property
    def feasible(self) -> bool:
        return self.unsolved_at is None and bool(self._excess.max() <= TOLERANCE)

    @property
    def min_pressure_m(self) -> float:
        return float(self.lowest.value.min())

    @property
    def max_velocity_m_s(self) -> float:
        return float(self.fastest.value.max())

    @property
    def spare_pressure(self) -> Floats:
        """Metres above its minimum, for each junction at its worst."""
        return self.lowest.value - self._problem.limits.min_pressure

    @cached_property
    def _excess(self) -> Floats:
        """By how much each limit is missed: the minimum pressures, the maximum pressures, the velocities."""
        limits = self._problem.limits
        too_fast = HEAD_PER_VELOCITY_EXCESS * (self.fastest.value / limits.max_velocity - 1)
        return np.concatenate([-self.spare_pressure, self.highest.value - limits.max_pressure, too_fast])

    def _limit(self, place: int) -> Violation:
        network, limits = self._problem.network, self._problem.limits
        if (link := place - 2 * network.junction_count) >= 0:
            value, time = self.fastest.value[link], self.fastest.time[link]
            return Violation(
                "max_velocity", network.link_ids[link], int(time), float(value), limits.max_velocity
            )
        is_maximum, junction = divmod(place, network.junction_count)
        seen, limit = (
            (self.highest, limits.max_pressure) if is_maximum else (self.lowest, limits.min_pressure)
        )
        return Violation(
            "max_pressure" if is_maximum else "min_pressure",
            network.node_ids[junction],
            int(seen.time[junction]),
            float(seen.value[junction]),
            float(limit[junction]),
        )

    def violations(self) -> list[Violation]:
        """Every limit that is missed, the worst first."""
        missed = np.flatnonzero(self._excess > TOLERANCE)
        worst_first = missed[np.argsort(-self._excess[missed], kind="stable")]
        found = [self._limit(place) for place in worst_first.tolist()]
        if self.unsolved_at is not None:
            found.insert(0, Violation("unsolved", None, self.unsolved_at, None, None))
        return found

    def tightest_junction(self) -> Violation:
        """The junction with the least pressure to spare, whether or not it misses its minimum."""
        return self._limit(int(self.spare_pressure.argmin()))

    def fastest_pipe(self) -> Violation:
        return self._limit(2 * self._problem.network.junction_count + int(self.fastest.value.argmax()))
