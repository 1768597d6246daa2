"""Simulating a design for tables and pictures."""

import numpy as np

from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.model import Problem
from wdnd_hpc.model.cases import numbered
from wdnd_hpc.model.record import Record
from wdnd_hpc.model.sizes import Sizes

MOST_CASES = 20


def record(problem: Problem, sizes: Sizes) -> Record:
    """Every step of the normal day, and the cases that come nearest to a limit."""
    network, owner = problem.network, numbered(problem.cases)[0]
    with EpanetEngine(problem) as engine:
        binding = engine.assess_sizes(sizes).binding_cases()[:MOST_CASES] if problem.cases else []
        periods, trial = list(engine.periods_with(sizes)), engine.trial_of(sizes)
        limits, names = (
            [problem.limits] * len(periods),
            [None] * len(periods) + [each.case for *_, each in binding],
        )
        if trial:
            periods += [trial.case(case)[0] for case, *_ in binding]
            limits += [problem.cases[owner[case]].limits for case, *_ in binding]
    diameter = network.diameter.copy()
    diameter[problem.options.links] = sizes.diameter
    return Record(
        times=np.array([period.time for period in periods]),
        cases=tuple(names),
        head=np.array([np.r_[period.head, period.source_head] for period in periods]),
        min_pressure=np.array([each.min_pressure for each in limits]),
        flow=np.array([period.flow for period in periods]),
        velocity=np.array([period.velocity for period in periods]),
        diameter=diameter,
    )
