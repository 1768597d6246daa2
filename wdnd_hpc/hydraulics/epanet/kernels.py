"""Algorithm 1 on EPANET, for networks of pipes and reservoirs whose pipes are simply sized.

A design holds if  max over periods and limits of the excess ≤ ALLOWED,  in metres. `Simulation` holds the
limits and the types, in the units of the file.

Most periods are far from a limit, and a rough solve settles them. Only those in doubt are solved tightly.
"""

from wdnd_hpc.compiled.kernel import inline, kernel, routine
from wdnd_hpc.epanet.calls import get_link_value, get_node_value, get_statistic
from wdnd_hpc.epanet.codes import HEAD, LARGEST_HEAD_ERROR, VELOCITY
from wdnd_hpc.hydraulics.assess.observed import TOLERANCE
from wdnd_hpc.hydraulics.engine import (
    FEASIBLE_TESTED,
    HEAD_PER_VELOCITY_EXCESS,
    HYDRAULIC_SOLVES,
    TESTED,
    UNSOLVED_VIOLATION,
)
from wdnd_hpc.hydraulics.epanet.simulation import (
    MOST_STEPS,
    QUICK,
    Simulation,
    converge,
    converge_tightly,
    enter_period,
    set_pipe,
)
from wdnd_hpc.hydraulics.guards import check_change, check_design, check_room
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


@inline
def _junction_excess(simulation: Simulation, junction: int) -> float:
    """The metres by which a junction misses its limits in the solved period: below zero where it holds."""
    get_node_value(simulation.project, junction + 1, HEAD, simulation.number)
    head = simulation.number[0]
    if head != head:
        return UNSOLVED_VIOLATION
    return max(simulation.min_head[junction] - head, head - simulation.max_head[junction]) * simulation.metres


@inline
def _pipe_excess(simulation: Simulation, place: int) -> float:
    get_link_value(simulation.project, simulation.limited_links[place], VELOCITY, simulation.number)
    return HEAD_PER_VELOCITY_EXCESS * (simulation.number[0] / simulation.max_velocity - 1)


@routine
def _worst_excess(simulation: Simulation, enough: float) -> float:
    """In the solved period. It stops at the first that is above `enough`."""
    worst = -UNSOLVED_VIOLATION
    for junction in range(simulation.junction_count):
        worst = max(worst, _junction_excess(simulation, junction))
        if worst > enough:
            return worst
    for place in range(simulation.limited_count):
        worst = max(worst, _pipe_excess(simulation, place))
        if worst > enough:
            return worst
    return worst


@routine
def _total_excess(simulation: Simulation) -> float:
    total = 0.0
    for junction in range(simulation.junction_count):
        excess = _junction_excess(simulation, junction)
        total += excess if excess > ALLOWED else 0.0
    for place in range(simulation.limited_count):
        excess = _pipe_excess(simulation, place)
        total += excess if excess > ALLOWED else 0.0
    return total


@routine
def _solve_period(simulation: Simulation, period: int, quick: bool) -> float:
    """The period's worst excess, exact enough to tell whether it holds."""
    simulation.counters[HYDRAULIC_SOLVES] += 1
    if quick and converge(simulation, QUICK):
        get_statistic(simulation.project, LARGEST_HEAD_ERROR, simulation.number)
        doubt = NOISE + DOUBT_PER_HEAD_ERROR * simulation.number[0] * simulation.metres
        excess = _worst_excess(simulation, doubt)
        if abs(excess) > doubt:
            return excess
    return _worst_excess(simulation, ALLOWED) if converge_tightly(simulation, period) else UNSOLVED_VIOLATION


@routine
def _simulate(simulation: Simulation, quick: bool) -> float:
    """The worst excess of the periods in order, up to the first that fails."""
    worst = -UNSOLVED_VIOLATION
    for period in range(MOST_STEPS + 1):
        if worst > ALLOWED or not enter_period(simulation, period):
            break
        worst = max(worst, _solve_period(simulation, period, quick))
    return worst


@routine
def _counted(simulation: Simulation, holds: bool) -> bool:
    simulation.counters[TESTED] += 1
    simulation.counters[FEASIBLE_TESTED] += holds
    return holds


@routine
def _holds(simulation: Simulation) -> bool:
    worst = _simulate(simulation, True)
    if -NOISE < worst <= ALLOWED:  # too close to call, except by the very solves of an assessment
        worst = _simulate(simulation, False)
    return _counted(simulation, worst <= ALLOWED)


@kernel
def holds(simulation: Simulation, design: Design) -> bool:
    _load(simulation, design)
    return _holds(simulation)


@kernel
def violation(simulation: Simulation, design: Design) -> float:
    _load(simulation, design)
    worst = 0.0
    for period in range(MOST_STEPS + 1):
        if worst >= UNSOLVED_VIOLATION or not enter_period(simulation, period):
            break
        simulation.counters[HYDRAULIC_SOLVES] += 1
        solved = converge_tightly(simulation, period)
        worst = max(worst, _total_excess(simulation)) if solved else UNSOLVED_VIOLATION
    _counted(simulation, worst == 0)
    return min(worst, UNSOLVED_VIOLATION)


@kernel
def change_each(simulation: Simulation, design: Design, pipes: Indices, step: int, kept: Bools) -> int:
    check_room(pipes, kept)
    _load(simulation, design)
    count = 0
    for place in range(len(pipes)):
        pipe = pipes[place]
        check_change(design, pipe, step, simulation.type_count)
        _set_type(simulation, pipe, design[pipe] + step)
        kept[place] = _holds(simulation)
        if kept[place]:
            design[pipe] += step
            count += 1
        else:
            _set_type(simulation, pipe, design[pipe])
    return count
