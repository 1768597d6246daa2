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
ENLARGED = 3.0
"""Times the largest size: if that does not mend a limit, no size does."""
_LIMITS = "min_pressure", "max_pressure", "max_velocity", "max_gradient"
_ADVICE = {
    "tank_empty": "The tank needs more inflow or volume, or the simulation a shorter duration.",
    "tank_level": "If the tank may end lower, add --tank-levels free.",
    "tank_overfilled": "Give it an overflow, a control that stops its filling, or a junction on its inlet.",
}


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

    def flag_advice(self) -> str:
        """The flags that would let the file's own diameters hold, if the largest sizes do not either."""
        problem, advice = self._problem, []
        if idle := self.idle_junctions:
            advice.append(
                f"Junction {some(idle)} has no demand, and misses its minimum pressure with the file's own "
                f"diameters and with the largest. {ADD_PRESSURE_AT}"
            )
        if "allow_existing" not in problem.statement.settings and not own_sizes(problem)[1]:
            is_idle = {
                problem.network.node_ids[each] for each in np.flatnonzero(self._idle_misses(self._own))
            }
            own = [
                each
                for each in self._own.violations()
                if each.kind in _LIMITS and not (each.id in is_idle and each.kind == "min_pressure")
            ]
            also = {(each.kind, each.id) for each in self._largest.violations()} if own else set()
            if stubborn := [each for each in own if (each.kind, each.id) in also]:
                advice.append(
                    f"Even with the file's own diameters, {stubborn[0]}. To ask no more than they give, add "
                    "--allow-existing."
                )
        return " ".join(advice)

    def explain(self, closest: Assessment, tested: int | None = None) -> str:
        """`tested` is given where the search was cut short, and did not give up."""
        problem, violations = self._problem, closest.violations()
        cause = certain_cause(problem, violations)
        if cause is None:
            cause = self._closest(closest, violations)
            if tested is not None and tested < FEW_TESTS:
                cause = f"The search ended after only {count_of(tested, 'test')}: give it more time. {cause}"
        is_operated, advice = bool(problem.network.extras), ""
        if is_operated and not any(each.kind == "cut_off" for each in violations):
            advice = self.flag_advice()
        if ADD_PRESSURE_AT in cause:
            advice = advice.partition(ADD_PRESSURE_AT)[2].strip() if ADD_PRESSURE_AT in advice else advice
        return f"{cause} {advice}".strip()

    def _closest(self, closest: Assessment, violations: list[Violation]) -> str:
        worst = violations[0]
        others = list(
            dict.fromkeys(
                str(each.id) for each in violations if each.kind == worst.kind and each.id != worst.id
            )
        )
        alike = f" That limit is also missed at {some(others)}." if others else ""
        drained = [
            each
            for each in closest.operation.findings
            if each.fault in (Fault.DRAINED, Fault.OVERDRAWN) and each.time <= worst.time_s
        ]
        if drained and worst.kind in ("cut_off", "min_pressure", "unsolved"):
            cause = remark(self._problem.network, drained[0], None).rstrip(".")
            return f"In the design that came closest, t{cause[1:]}, and then {worst}. {_ADVICE['tank_empty']}"
        return f"In the design that came closest, {worst}.{alike} {self._advice(worst)}".strip()

    def _advice(self, worst: Violation) -> str:
        problem, network = self._problem, self._problem.network
        own, largest = Sizes.in_file(problem), largest_mm(problem)
        if (
            len(
                wider := np.flatnonzero(
                    own.is_laid(problem) & (own.diameter > largest / 1000 + SAME_DIAMETER)
                )
            )
            and self._own.feasible
        ):
            pipes = [
                f"{network.link_ids[problem.options.links[each]]} ({own.diameter[each] * 1000:,.0f} mm)"
                for each in wider
            ]
            return (
                f"The file's own diameters hold, with pipes above the largest size, {largest:g} mm: "
                f"{some(pipes, 20)}. Add such sizes, or keep them with --fixed-pipes."
            )
        if worst.kind != "min_pressure":
            return _ADVICE.get(worst.kind, "")
        if worst.case is None and not network.demand[:, network.node_ids.index(str(worst.id))].any():
            return f"Junction {worst.id} has no demand, so it may deserve its own limit (--pressure-limits)."
        top = self._largest.sizes
        wide = self._judge.assess_sizes(
            replace(top, diameter=np.where(top.is_laid(problem), ENLARGED, 1) * top.diameter)
        )
        is_missed = [
            any((each.kind, each.id) == (worst.kind, worst.id) for each in seen.violations())
            for seen in (self._largest, wide)
        ]
        if is_missed[1]:
            return "Larger pipes would not mend that: lower the minimum, or look at what feeds the junction."
        return (
            f"Try a lower minimum, or a size above the largest, {largest:g} mm."
            if is_missed[0]
            else "A longer search may mend that."
        )
