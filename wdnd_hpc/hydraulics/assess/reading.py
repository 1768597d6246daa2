"""The worst that each junction and pipe sees under one set of limits, over the day or over some cases."""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.hydraulics.assess.observed import TOLERANCE, Finding, Period
from wdnd_hpc.hydraulics.assess.violation import Kind, Violation, as_violation, is_violation
from wdnd_hpc.hydraulics.engine import HEAD_PER_VELOCITY_EXCESS
from wdnd_hpc.model import Bools, Floats, Indices, Limits, Network

_KINDS: tuple[Kind, ...] = ("min_pressure", "max_pressure", "max_velocity", "max_gradient")


class Extreme(NamedTuple):
    """The worst value at each junction or link, and the state in which it first occurs."""

    value: Floats
    state: Indices

    @classmethod
    def starting_at(cls, value: float, count: int) -> "Extreme":
        return cls(np.full(count, value), np.zeros(count, dtype=np.int64))

    def note(self, values: Floats, state: int, is_worse: np.ufunc) -> None:
        worse = is_worse(values, self.value)
        self.value[worse], self.state[worse] = values[worse], state


class Reading:
    """Limits are numbered: least pressures, most pressures, velocities, gradients. States are as noted."""

    def __init__(self, network: Network, limits: Limits, is_laid: Bools) -> None:
        self._network, self.limits, self._is_laid = network, limits, is_laid
        self.lowest = Extreme.starting_at(np.inf, network.junction_count)
        self.highest = Extreme.starting_at(-np.inf, network.junction_count)
        self.fastest = Extreme.starting_at(0.0, network.link_count)
        self.steepest = Extreme.starting_at(0.0, network.link_count)
        gradient = np.full(network.link_count, np.inf) if limits.gradient is None else limits.gradient
        self.bounds = limits.min_pressure, limits.max_pressure, limits.speeds(network), gradient
        self.states: list[tuple[int, str | None]] = []
        """The time and the case of each."""
        self.findings: list[tuple[Finding, str | None]] = []
        self.unsolved: list[int] = []
        self.tightest: list[tuple[float, Violation]] = []
        """By case, the limit that it comes nearest to or misses by most, and that miss."""

    def _values(self, period: Period) -> tuple[Floats, Floats, Floats, Floats]:
        network, gradient = self._network, np.zeros(self._network.link_count)
        if self.limits.gradient is not None:
            head, limited = np.r_[period.head, period.source_head], self._is_laid & (period.velocity > 0)
            lost = np.abs(head[network.start[limited]] - head[network.end[limited]])
            gradient[limited] = 1000 * lost / network.length[limited]
        pressure = period.head - network.elevation
        return pressure, pressure, np.where(network.is_pipe, period.velocity, 0.0), gradient

    def note(self, period: Period, case: str | None = None) -> None:
        state, values = len(self.states), self._values(period)
        self.states.append((period.time, case))
        if not period.converged:
            self.unsolved.append(state)
            if case is not None or state:  # its values mean nothing, but are better than none
                self.tightest += [(np.inf, Violation("unsolved", None, period.time, None, None, case))] * (
                    case is not None
                )
                return
        for extreme, seen, is_worse in zip(self.extremes, values, (np.less, *[np.greater] * 3), strict=True):
            extreme.note(seen, state, is_worse)
        if case is not None:
            misses = self._misses(values)
            place = int(misses.argmax())
            self.tightest.append((float(misses[place]), self._limit(place, values, state)))

    def worst_miss(self, period: Period) -> float:
        """Of a state that is not noted."""
        return float(self._misses(self._values(period)).max())

    @property
    def extremes(self) -> tuple[Extreme, ...]:
        return self.lowest, self.highest, self.fastest, self.steepest

    def _misses(self, values: tuple[Floats, ...]) -> Floats:
        (low, high, speed, gradient), (least, most, fastest, steepest) = values, self.bounds
        with np.errstate(invalid="ignore"):
            ratios = np.concatenate([speed / fastest, gradient / steepest])
            ratios = np.where(ratios > 0, HEAD_PER_VELOCITY_EXCESS * (ratios - 1), -np.inf)
            return np.fmax(np.concatenate([least - low, high - most, ratios]), -np.inf)

    def _limit(self, place: int, values: tuple[Floats, ...], state: int | None = None) -> Violation:
        network, junctions = self._network, self._network.junction_count
        kind, index = (
            divmod(place, junctions)
            if place < 2 * junctions
            else divmod(place - 2 * junctions + 2 * network.link_count, network.link_count)
        )
        time, case = self.states[self.extremes[kind].state[index] if state is None else state]
        name = (network.node_ids if kind < 2 else network.link_ids)[index]
        return Violation(
            _KINDS[kind], name, time, float(values[kind][index]), float(self.bounds[kind][index]), case
        )

    def at_its_worst(self, place: int) -> Violation:
        return self._limit(place, tuple(extreme.value for extreme in self.extremes))

    def faults(self) -> list[Violation]:
        """Those of the hydraulics, of tanks, of pumps and of valves, the earliest first."""
        found = [as_violation(self._network, *each) for each in self.findings if is_violation(each[0])]
        found += [
            Violation("unsolved", None, self.states[state][0], None, None, self.states[state][1])
            for state in self.unsolved
        ]
        return sorted(found, key=lambda each: each.time_s)

    def missed(self) -> list[tuple[float, Violation]]:
        """Each limit that is missed, at its worst, and each case that misses any, at its worst limit."""
        misses = self._misses(tuple(extreme.value for extreme in self.extremes))
        found = {
            self.at_its_worst(place): misses[place] for place in np.flatnonzero(misses > TOLERANCE).tolist()
        }
        found |= {limit: miss for miss, limit in self.tightest if TOLERANCE < miss < np.inf}
        return [(float(miss), limit) for limit, miss in found.items()]
