"""Why a search finds no design, and what would help. Advice is tried on EPANET before it is given."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from wdnd_hpc.hydraulics.assess.assessment import Assessment
from wdnd_hpc.hydraulics.assess.diagnosis import ADD_PRESSURE_AT, certain_cause, largest_mm
from wdnd_hpc.hydraulics.assess.violation import Violation, remark
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.hydraulics.existing import own_sizes
from wdnd_hpc.model import Bools, Problem
from wdnd_hpc.model.limits import Fault
from wdnd_hpc.model.sizes import SAME_DIAMETER, Sizes
from wdnd_hpc.text.messages import count_of, some

FEW_TESTS = 100
MOST_NAMED = 20
ENLARGED = 3.0
"""Times the largest size: if that does not mend a limit, no size does."""
_LIMITS = "min_pressure", "max_pressure", "max_velocity", "max_gradient"
_ADVICE = {
    "tank_empty": "The tank needs more inflow or volume, or the simulation a shorter duration.",
    "tank_level": "If the tank may end lower, add --tank-levels free.",
    "tank_overfilled": "Give it an overflow, a control that stops its filling, or a junction on its inlet.",
}


def _limit(violation: Violation) -> tuple[str, str | None]:
    return violation.kind, violation.id


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


class Prospects:
    def __init__(self, problem: Problem, judge: EpanetEngine) -> None:
        self._problem, self._judge = problem, judge

    @cached_property
    def certain(self) -> str | None:
        """A cause that needs no simulation."""
        return certain_cause(self._problem, [])

    @cached_property
    def _own(self) -> Assessment:
        return self._judge.assess_sizes(own_sizes(self._problem)[0])

    @cached_property
    def _largest(self) -> Assessment:
        return self._judge.assess(self._problem.uniform(len(self._problem.catalogue) - 1))

    def _idle_misses(self, seen: Assessment) -> Bools:
        problem = self._problem
        return (seen.lowest.value < problem.limits.min_pressure) & ~(problem.network.demand > 0).any(axis=0)

    @cached_property
    def idle_junctions(self) -> list[str]:
        """Those with no demand that have their minimum neither with the file's pipes nor with the largest."""
        if (
            "pressure_at" in self._problem.statement.settings
            or not (own := self._idle_misses(self._own)).any()
        ):
            return []
        return [
            self._problem.network.node_ids[each]
            for each in np.flatnonzero(own & self._idle_misses(self._largest))
        ]

    def _pressure_at_advice(self) -> str:
        if not (idle := self.idle_junctions):
            return ""
        return (
            f"Junction {some(idle)} has no demand, and misses its minimum pressure with the file's own "
            f"diameters and with the largest. {ADD_PRESSURE_AT}"
        )

    def _allow_existing_advice(self) -> str:
        problem = self._problem
        if "allow_existing" in problem.statement.settings or own_sizes(problem)[1]:
            return ""
        idle = {
            ("min_pressure", problem.network.node_ids[each])
            for each in np.flatnonzero(self._idle_misses(self._own))
        }
        idle = set() if "pressure_at" in problem.statement.settings else idle
        own = [each for each in self._own.violations() if each.kind in _LIMITS and _limit(each) not in idle]
        also = set(map(_limit, self._largest.violations() if own else ()))
        if (stubborn := next((each for each in own if _limit(each) in also), None)) is None:
            return ""
        return (
            f"Even with the file's own diameters, {stubborn}. To ask no more than they give, add "
            "--allow-existing."
        )

    def flag_advice(self) -> str:
        """The flags that would let the file's own diameters hold, where the largest sizes do not either."""
        return _joined(self._pressure_at_advice(), self._allow_existing_advice())

    def _oversize_advice(self) -> str:
        problem, own, largest = self._problem, Sizes.in_file(self._problem), largest_mm(self._problem)
        wider = np.flatnonzero(own.is_laid(problem) & (own.diameter > largest / 1000 + SAME_DIAMETER))
        if not (len(wider) and self._own.feasible):
            return ""
        ids = [problem.network.link_ids[link] for link in problem.options.links[wider]]
        pipes = [
            f"{pipe} ({size * 1000:,.0f} mm)" for pipe, size in zip(ids, own.diameter[wider], strict=True)
        ]
        return (
            f"The file's own diameters hold, with pipes above the largest size, {largest:g} mm: "
            f"{some(pipes, MOST_NAMED)}. Add such sizes, or keep them with --fixed-pipes."
        )

    def explain(self, closest: Assessment, tested: int | None = None) -> str:
        """`tested` is given where the search was cut short, and did not give up."""
        violations = closest.violations()
        wants_flags = self._problem.network.extras and not any(each.kind == "cut_off" for each in violations)
        if cause := certain_cause(self._problem, violations):
            said = ADD_PRESSURE_AT in cause
            return _joined(
                cause,
                "" if not wants_flags else self._allow_existing_advice() if said else self.flag_advice(),
            )
        cause, advice = self._closest(closest, violations)
        remedy = (self.flag_advice() if wants_flags else "") or self._oversize_advice()
        haste = f"The search ended after only {count_of(tested or 0, 'test')}: give it more time."
        is_hasty = tested is not None and tested < FEW_TESTS and not remedy
        return _joined(
            haste * is_hasty,
            f"In the design that came closest, {cause}",
            remedy or advice,
        )

    def _closest(self, closest: Assessment, violations: list[Violation]) -> tuple[str, str]:
        """Its worst fault, and advice."""
        worst, dry = violations[0], (Fault.DRAINED, Fault.OVERDRAWN)
        drained = [
            each for each in closest.operation.findings if each.fault in dry and each.time <= worst.time_s
        ]
        if drained and worst.kind in ("cut_off", "min_pressure", "unsolved"):
            first = remark(self._problem.network, drained[0], None).rstrip(".")
            return f"t{first[1:]}, and then {worst}.", _ADVICE["tank_empty"]
        others = dict.fromkeys(
            str(each.id) for each in violations if each.kind == worst.kind and each.id != worst.id
        )
        alike = f" That limit is also missed at {some(list(others))}." if others else ""
        advice = self._pressure_advice(worst) if worst.kind == "min_pressure" else _ADVICE.get(worst.kind, "")
        return f"{worst}.{alike}", advice

    def _pressure_advice(self, worst: Violation) -> str:
        problem, network = self._problem, self._problem.network
        if worst.case is None and not network.demand[:, network.node_ids.index(str(worst.id))].any():
            return f"Junction {worst.id} has no demand, so it may deserve its own limit (--pressure-limits)."
        if _limit(worst) not in map(_limit, self._largest.violations()):
            return "A longer search may mend that."
        top = self._largest.sizes
        wide = replace(top, diameter=np.where(top.is_laid(problem), ENLARGED, 1) * top.diameter)
        if _limit(worst) in map(_limit, self._judge.assess_sizes(wide).violations()):
            return "No size of pipe would mend that: lower the minimum, or look at what feeds the junction."
        return f"Try a lower minimum, or a size above the largest, {largest_mm(problem):g} mm."
