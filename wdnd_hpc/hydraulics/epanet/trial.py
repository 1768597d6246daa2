"""A design on trial in EPANET: its day and its cases, with all that can go wrong in them watched."""

from collections.abc import Iterator

import numpy as np

from wdnd_hpc.epanet.project import Project
from wdnd_hpc.epanet.steady import steady_text
from wdnd_hpc.hydraulics.assess.observed import TOLERANCE, Finding, Operation, Period
from wdnd_hpc.hydraulics.engine import UNSOLVED_VIOLATION
from wdnd_hpc.hydraulics.epanet.cases import SET, new_cases, run_cases, solve_case
from wdnd_hpc.hydraulics.epanet.day import STEP, TIME, new_day, run_day
from wdnd_hpc.hydraulics.epanet.findings import COUNTS, forget
from wdnd_hpc.hydraulics.epanet.simulation import MOST_STEPS, new_simulation
from wdnd_hpc.hydraulics.epanet.site import lay, read_flows
from wdnd_hpc.hydraulics.epanet.watch import Watch, new_gauges, new_watch
from wdnd_hpc.model import Indices, Problem
from wdnd_hpc.model.cases import NONE
from wdnd_hpc.model.limits import Fault
from wdnd_hpc.model.sizes import Sizes

MOST_SUSPECTS = 32


class Trial:
    """Close it before the day's project."""

    def __init__(self, problem: Problem, project: Project, counters: Indices) -> None:
        self._problem, self._steady = problem, None
        gauges = new_gauges(problem, [problem.limits], TOLERANCE / 2)
        simulation = new_simulation(problem, project, counters)
        self._day = new_day(problem, new_watch(problem, project, simulation, gauges, problem.limits.duties))
        self._watches = [self._day.watch]
        self.suspects = np.zeros(0, dtype=np.int64)
        """The cases that failed last, which a test tries first."""
        if problem.cases:
            self._steady = Project(steady_text(problem.network.text))
            gauges = new_gauges(problem, [cases.limits for cases in problem.cases], TOLERANCE / 2)
            watch = new_watch(
                problem, self._steady, new_simulation(problem, self._steady, counters), gauges, None
            )
            self._cases = new_cases(problem, watch, self._day.seeds)
            self._watches.append(watch)

    def close(self) -> None:
        if self._steady:
            self._steady.close()

    def lay(self, sizes: Sizes) -> None:
        links = self._problem.options.links
        for watch in self._watches:
            lay(watch.site, links, sizes.diameter, sizes.roughness)
            if watch.gauges.limits_links.any():
                watch.gauges.is_laid[links] = sizes.is_laid(self._problem)
        self._day.position[STEP] = 0
        if self._steady:
            self._cases.status[SET] = NONE

    def violation(self, enough: float) -> float:
        """Of the pipes just laid, as far as the first step or case that is above `enough`."""
        worst = run_day(self._day, enough, MOST_STEPS + 2)[0]
        if not self._steady or worst > enough or worst == UNSOLVED_VIOLATION:
            return worst
        is_other = np.ones(len(self._cases.owner), dtype=np.bool_)
        is_other[self.suspects] = False
        violation, case = run_cases(
            self._cases, np.concatenate((self.suspects, is_other.nonzero()[0])), enough
        )
        if case != NONE:
            self.suspects = np.concatenate(([case], self.suspects[self.suspects != case]))[:MOST_SUSPECTS]
        return max(worst, violation)

    def day(self) -> Iterator[Period]:
        """Each step of the pipes just laid."""
        watch = self._day.watch
        forget(watch.findings)
        watch.machines.has_starved[:] = False
        while (outcome := run_day(self._day, np.inf, 1))[1]:
            yield _period(watch, int(self._day.position[TIME]), outcome[0])

    def operation(self) -> Operation:
        """What tanks, pumps and valves did in `day`."""
        watch = self._day.watch
        return Operation(
            _findings(watch), watch.machines.has_starved.copy(), float(watch.machines.energy.sum())
        )

    def case(self, case: int, flow: float | None = None) -> tuple[Period, list[Finding]]:
        """One case after `day`, perhaps with another flow at its hydrant."""
        cases = self._cases
        forget(cases.watch.findings)
        violation = solve_case(cases, case, cases.flow[case] if flow is None else flow)
        findings = _findings(cases.watch)
        return _period(cases.watch, int(cases.seeds.time[cases.owner[case]]), violation), findings


def _findings(watch: Watch) -> list[Finding]:
    noted = watch.findings.noted
    places = np.argwhere(noted[:, :, COUNTS]).tolist() if watch.findings.has_any[0] else []
    rows = ((fault, place, *noted[fault, place].tolist()) for fault, place in places)
    return [
        Finding(Fault(fault), place, round(time), value, limit, counts > 1)
        for fault, place, time, value, limit, counts in rows
    ]


def _period(watch: Watch, time: int, violation: float) -> Period:
    site = watch.site
    read_flows(site)
    head, source_head = np.split(site.head.copy(), [site.junction_count])
    return Period(
        time, head, site.speed.copy(), violation < UNSOLVED_VIOLATION, source_head, site.flow.copy()
    )
