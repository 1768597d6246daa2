"""Algorithm 1 on EPANET.

Most periods are far from a limit, and a rough solve settles them. Only those in doubt are solved tightly.
"""

from wdnd_hpc.compiled.kernel import kernel, routine
from wdnd_hpc.epanet.calls import get_link_value, get_node_value, get_statistic
from wdnd_hpc.epanet.codes import HEAD, LARGEST_HEAD_ERROR, VELOCITY
from wdnd_hpc.hydraulics.assessment import TOLERANCE
from wdnd_hpc.hydraulics.bounds import check_change, check_design, check_room
from wdnd_hpc.hydraulics.engine import (
    FEASIBLE_TESTED,
    HEAD_PER_VELOCITY_EXCESS,
    HYDRAULIC_SOLVES,
    TESTED,
    UNSOLVED_VIOLATION,
)
from wdnd_hpc.hydraulics.epanet_simulation import (
    MOST_STEPS,
    QUICK,
    Simulation,
    converge,
    converge_tightly,
    enter_period,
    set_pipe,
)
from wdnd_hpc.model import Bools, Design, Indices

ALLOWED = TOLERANCE / 2
"""Less than an assessment allows, which does the same sums in other units."""
DOUBT_PER_HEAD_ERROR = 20.0
"""A violation is taken to be wrong by at most this many times the largest head error in a link."""
NOISE = 5e-4
"""Metres: more than rounding leaves between two tight solves that started from different flows."""


@routine
def _set_type(simulation: Simulation, pipe: int, pipe_type: int) -> None:
    set_pipe(simulation, pipe, simulation.type_diameter[pipe_type], simulation.type_roughness[pipe_type])
    simulation.loaded[pipe] = pipe_type


@routine
def _load(simulation: Simulation, design: Design) -> None:
    check_design(design, simulation.sized_count, simulation.type_count)
    for pipe in range(simulation.sized_count):
        if simulation.loaded[pipe] != design[pipe]:
            _set_type(simulation, pipe, design[pipe])


@routine
def _excess(simulation: Simulation, enough: float) -> float:
    """The violation of the solved period, below zero where it holds. Stops looking once above `enough`."""
    project, number, worst = simulation.project, simulation.number, -UNSOLVED_VIOLATION
    for junction in range(simulation.junction_count):
        get_node_value(project, junction + 1, HEAD, number)
        head = number[0]
        if head != head:
            return UNSOLVED_VIOLATION
        miss = max(simulation.min_head[junction] - head, head - simulation.max_head[junction])
        worst = max(worst, miss * simulation.metres)
        if worst > enough:
            return worst
    weight = HEAD_PER_VELOCITY_EXCESS / simulation.max_velocity
    for place in range(simulation.limited_count):
        get_link_value(project, simulation.limited_links[place], VELOCITY, number)
        worst = max(worst, number[0] * weight - HEAD_PER_VELOCITY_EXCESS)
        if worst > enough:
            return worst
    return worst


@routine
def _period_excess(simulation: Simulation, enough: float, quick: bool) -> float:
    simulation.counters[HYDRAULIC_SOLVES] += 1
    if quick and converge(simulation, QUICK):
        get_statistic(simulation.project, LARGEST_HEAD_ERROR, simulation.number)
        doubt = NOISE + DOUBT_PER_HEAD_ERROR * simulation.number[0] * simulation.metres
        excess = _excess(simulation, doubt)
        if abs(excess) > doubt:
            return excess
    return _excess(simulation, enough) if converge_tightly(simulation) else UNSOLVED_VIOLATION


@routine
def _worst_excess(simulation: Simulation, enough: float, quick: bool) -> float:
    """Over the periods in order, until one is above `enough`."""
    worst, period = -UNSOLVED_VIOLATION, 0
    while worst <= enough and worst < UNSOLVED_VIOLATION and enter_period(simulation, period):
        worst = max(
            worst, _period_excess(simulation, enough, quick) if period < MOST_STEPS else UNSOLVED_VIOLATION
        )
        period += 1
    return min(worst, UNSOLVED_VIOLATION)


@routine
def _judge(simulation: Simulation, enough: float) -> float:
    """One test of the loaded design: 0 if it holds, else its violation, or some amount above `enough`."""
    # Tanks and controls would carry a rough solve's error forward.
    quick = simulation.period_count > 0 and enough == ALLOWED
    worst = _worst_excess(simulation, enough, quick)
    if quick and -NOISE < worst <= ALLOWED:  # too close to call, except by the very solves of an assessment
        worst = _worst_excess(simulation, enough, not quick)
    simulation.counters[TESTED] += 1
    if worst > ALLOWED:
        return worst
    simulation.counters[FEASIBLE_TESTED] += 1
    return 0.0


@kernel
def judge(simulation: Simulation, design: Design, enough: float) -> float:
    _load(simulation, design)
    return _judge(simulation, enough)


@kernel
def change_each(simulation: Simulation, design: Design, pipes: Indices, step: int, kept: Bools) -> int:
    check_room(pipes, kept)
    _load(simulation, design)
    count = 0
    for place in range(len(pipes)):
        pipe = pipes[place]
        check_change(design, pipe, step, simulation.type_count)
        _set_type(simulation, pipe, design[pipe] + step)
        kept[place] = _judge(simulation, ALLOWED) == 0
        if kept[place]:
            design[pipe] += step
            count += 1
        else:
            _set_type(simulation, pipe, design[pipe])
    return count
