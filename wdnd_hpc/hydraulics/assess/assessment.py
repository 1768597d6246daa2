"""EPANET's full word on a design: the worst that each part sees, and when."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import count

import numpy as np

from wdnd_hpc.hydraulics.assess.observed import TOLERANCE, Finding, Operation, Period
from wdnd_hpc.hydraulics.assess.reading import Reading
from wdnd_hpc.hydraulics.assess.sizes_allowed import disallowed_sizes
from wdnd_hpc.hydraulics.assess.violation import Violation, is_violation, remark
from wdnd_hpc.model import Floats, Problem
from wdnd_hpc.model.limits import Fault
from wdnd_hpc.model.sizes import Sizes

__all__ = ["TOLERANCE", "Assessment", "Period", "Violation"]

MOST_REMARKS = 3
"""Of one kind."""


class Assessment:
    """What a design does over all periods, up to the first that EPANET cannot solve, and in every case."""

    def __init__(self, problem: Problem, sizes: Sizes, periods: Iterable[Period]) -> None:
        self._problem, self.sizes, network = problem, sizes, problem.network
        self._is_laid = network.mask(problem.options.links[sizes.is_laid(problem)])
        self.day = Reading(network, problem.limits, self._is_laid)
        self.readings = [self.day]
        """The day's, then one for each set of cases."""
        self.lowest, self.highest, self.fastest = self.day.lowest, self.day.highest, self.day.fastest
        self.operation = Operation([], np.zeros((network.period_count, 0), dtype=np.bool_), 0.0)
        tanks, levels = network.equipment.tanks, []
        for period in periods:
            self.day.note(period)
            levels.append(
                [period.source_head[tank.node - network.junction_count] - tank.bottom for tank in tanks]
            )
            if not period.converged:
                break
        self.levels = np.clip(levels, [tank.min_level for tank in tanks], [tank.max_level for tank in tanks])
        """(steps, tanks)."""

    def take_in(
        self, operation: Operation, solve_case: Callable[[int], tuple[Period, list[Finding]]]
    ) -> None:
        """Add the day's operation and, if the day was solved, each case."""
        self.operation, numbers = operation, count()
        self.day.findings = [(found, None) for found in operation.findings]
        for cases in () if self.day.unsolved else self._problem.cases:
            self.readings.append(reading := Reading(self._problem.network, cases.limits, self._is_laid))
            seen: set[tuple[Fault, int]] = set()
            for name in cases.names:
                period, findings = solve_case(next(numbers))
                reading.note(period, name)
                failing = [found for found in findings if is_violation(found)][:1]
                new = [found for found in findings if found[:2] not in seen or found in failing]
                reading.findings += [(found, name) for found in new]
                seen.update(found[:2] for found in new)

    @property
    def step_count(self) -> int:
        return sum(len(reading.states) for reading in self.readings)

    @property
    def unsolved_at(self) -> int | None:
        return self.day.states[-1][0] if self.day.unsolved else None

    @property
    def feasible(self) -> bool:
        return not self._violations

    @property
    def min_pressure_m(self) -> float:
        """In the normal day, at the junctions that are not cut off."""
        return float(self.lowest.value.min())

    @property
    def max_velocity_m_s(self) -> float:
        return float(self.fastest.value.max())

    @property
    def spare_pressure(self) -> Floats:
        """Metres above its minimum, for each junction at its worst."""
        return np.min([each.lowest.value - each.limits.min_pressure for each in self.readings], axis=0)

    @cached_property
    def _violations(self) -> list[Violation]:
        faults = [fault for reading in self.readings for fault in reading.faults()]
        missed = sorted(
            (each for reading in self.readings for each in reading.missed()), key=lambda each: -each[0]
        )
        return [*faults, *(limit for _, limit in missed), *disallowed_sizes(self._problem, self.sizes)]

    def violations(self) -> list[Violation]:
        """The faults of tanks, pumps, valves and the hydraulics; then each missed limit, the worst first."""
        return list(self._violations)

    def remarks(self) -> list[str]:
        """Sentences on what is amiss without failing the design, EPANET's own warnings among it."""
        by_fault: dict[Fault, list[str]] = {}
        for reading in self.readings:
            for found, case in reading.findings:
                if not is_violation(found):
                    by_fault.setdefault(found.fault, []).append(remark(self._problem.network, found, case))
        for sentences in by_fault.values():
            if (more := len(sentences) - MOST_REMARKS) > 0:
                sentences[MOST_REMARKS - 1 :] = [
                    f"{sentences[MOST_REMARKS - 1]} There are {more:,} more like it."
                ]
        return [sentence for sentences in by_fault.values() for sentence in sentences] + self._suction()

    def _suction(self) -> list[str]:
        """EPANET warns of a demand at a negative pressure, which limits may allow."""
        network, pressure = self._problem.network, self.lowest.value
        allowed = (
            (pressure < 0)
            & (pressure >= self._problem.limits.min_pressure)
            & (network.demand > 0).any(axis=0)
        )
        if not allowed.any():
            return []
        junction = int(np.where(allowed, pressure, np.inf).argmin())
        return [f"A demand is drawn at a negative pressure: {self.day.at_its_worst(junction)}."]

    def tanks(self) -> dict[str, dict[str, float]]:
        """Each tank's levels, in metres above its bottom."""
        network = self._problem.network
        return {
            network.node_ids[tank.node]: {
                "start_m": round(tank.start_level, 6),
                "lowest_m": min(levels),
                "end_m": levels[-1],
            }
            for tank, levels in zip(network.equipment.tanks, self.levels.T.round(6).tolist(), strict=True)
        }

    def tightest_junction(self) -> Violation:
        """The junction with the least pressure to spare in the normal day, even if it misses its minimum."""
        return self.day.at_its_worst(int((self.lowest.value - self._problem.limits.min_pressure).argmin()))

    def fastest_pipe(self) -> Violation:
        return self.day.at_its_worst(
            2 * self._problem.network.junction_count + int(self.fastest.value.argmax())
        )

    def binding_cases(self) -> list[tuple[int, float, Violation]]:
        """Each case's number, its worst miss and that limit, the tightest first."""
        tightest = (each for reading in self.readings for each in reading.tightest)
        return sorted(((case, *each) for case, each in enumerate(tightest)), key=lambda each: -each[1])
