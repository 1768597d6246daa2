"""Simulating a design for tables and pictures."""

import numpy as np

from wdnd_hpc.hydraulics.assess.assessment import Assessment
from wdnd_hpc.hydraulics.assess.violation import NO_PRESSURE
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.model import Limits, Problem
from wdnd_hpc.model.record import Record, Tightest

MOST_CASES = 20
_UNSOUND = ("unsolved", "tank_empty", "tank_overfilled", "valve_impossible", "cut_off")


def binding_cases(seen: Assessment) -> list[int]:
    """The numbers of the cases that come nearest to a limit, the tightest first."""
    return [case for case, *_ in seen.binding_cases()[:MOST_CASES]]


def record(problem: Problem, seen: Assessment, cases: list[int]) -> Record:
    """Every step of the normal day, and these cases if the day was solved."""
    network, sizes = problem.network, seen.sizes
    every_case = [(name, each.limits) for each in problem.cases for name in each.names]
    with EpanetEngine(problem) as engine:
        periods = list(engine.periods_with(sizes))[: len(seen.day.states)]
        states: list[tuple[str | None, Limits]] = [(None, problem.limits)] * len(periods)
        if cases and seen.unsolved_at is None and (trial := engine.trial_of(sizes)):
            periods += [trial.case(case)[0] for case in cases]
            states += [every_case[case] for case in cases]
    solved = np.array([[1.0 if period.converged else np.nan] for period in periods])
    head = np.array([np.r_[period.head, period.source_head] for period in periods]) * solved
    at_junctions = head[:, : network.junction_count]
    at_junctions[at_junctions - network.elevation < NO_PRESSURE] = -np.inf
    return Record(
        times=np.array([period.time for period in periods]),
        cases=tuple(name for name, _ in states),
        head=head,
        min_pressure=np.array([limits.min_pressure for _, limits in states]),
        flow=np.array([period.flow for period in periods]) * solved,
        velocity=np.array([period.velocity for period in periods]) * solved,
        tightest=_tightest(seen, periods[0].converged),
        holds=seen.feasible,
        is_sound=not any(each.kind in _UNSOUND for each in seen.violations()),
    )


def _tightest(seen: Assessment, is_solved: bool) -> Tightest:
    spare = np.array([each.lowest.value - each.limits.min_pressure for each in seen.readings])
    spare = np.where(spare < NO_PRESSURE, -np.inf, spare)
    readings = (seen.readings[place] for place in spare.argmin(axis=0))
    cases = tuple(each.states[each.lowest.state[junction]][1] for junction, each in enumerate(readings))
    return Tightest(spare.min(axis=0) * (1 if is_solved else np.nan), cases)
