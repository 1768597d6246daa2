"""The steady states that the loop engine solves: the day's periods, then each case as one more.

The day and each set of cases have their own limits, a *gauge*, and fill whole blocks of lanes.
"""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.model import Floats, Problem
from wdnd_hpc.model.cases import NONE, CaseSet

MOST_CASE_FLOWS = 2_000_000
"""Cases times links. The engine keeps each one's flows as a warm start, at some 50 bytes apiece."""


class Periods(NamedTuple):
    """Of one gauge."""

    demand: Floats
    source_head: Floats


def are_periods(problem: Problem) -> bool:
    """Whether the problem's cases differ from the day only in demands and pressures, and are few enough."""
    limits = [problem.limits, *(cases.limits for cases in problem.cases)]
    return (
        problem.options.are_sizes_alone
        and problem.case_count * problem.network.link_count <= MOST_CASE_FLOWS
        and not any(len(cases.closed) or (cases.outage != NONE).any() for cases in problem.cases)
        and all(each.velocity is None and each.gradient is None for each in limits)
        and all(each.max_velocity in (np.inf, problem.limits.max_velocity) for each in limits)
    )


def _of_cases(problem: Problem, cases: CaseSet) -> Periods:
    demand, (drawing,) = np.tile(cases.demand, (len(cases), 1)), np.nonzero(cases.hydrant != NONE)
    demand[drawing, cases.hydrant[drawing]] += cases.flow[drawing]
    return Periods(demand, np.tile(problem.network.source_head[cases.period], (len(cases), 1)))


def periods_by_gauge(problem: Problem) -> list[Periods]:
    day = Periods(problem.network.demand, problem.network.source_head)
    return [day, *(_of_cases(problem, cases) for cases in problem.cases)]
