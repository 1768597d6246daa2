"""Whether a design holds at a finer time step than the file's, to which a search has tuned it."""

import re
from dataclasses import replace

from wdnd_hpc.hydraulics.assess.violation import Violation
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.model import Problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.text.clock import clock
from wdnd_hpc.text.messages import warn

FINE_STEP = 300
MOST_MISS = 0.5
"""Metres."""


def _with_fine_steps(problem: Problem) -> Problem:
    times = problem.network.operation.times
    rule_step = FINE_STEP // 10 if times.rule_step == times.hydraulic_step // 10 else times.rule_step
    steps = f"HYDRAULIC TIMESTEP {clock(FINE_STEP)}\nRULE TIMESTEP {clock(rule_step)}\n"
    text = re.sub(r"(?m)^(?=\[OPTIONS\]$)", steps, problem.network.text)  # which ends [TIMES]
    return replace(problem, network=replace(problem.network, text=text), cases=())


def _is_grave(violation: Violation) -> bool:
    if violation.kind in ("min_pressure", "max_pressure", "tank_level"):
        return abs((violation.value or 0) - (violation.limit or 0)) > MOST_MISS
    return violation.kind in ("tank_empty", "cut_off")


def warn_of_coarse_steps(problem: Problem, sizes: Sizes) -> None:
    times = problem.network.operation.times
    if not (problem.network.equipment.tanks and times.duration and times.hydraulic_step > FINE_STEP):
        return
    with EpanetEngine(_with_fine_steps(problem)) as engine:
        grave = [each for each in engine.assess_sizes(sizes).violations() if _is_grave(each)]
    if grave:
        warn(
            f"The design holds at steps of {clock(times.hydraulic_step)}, but at five-minute steps "
            f"{grave[0]}. "
            f"Size it with --time-step {clock(FINE_STEP)}."
        )
