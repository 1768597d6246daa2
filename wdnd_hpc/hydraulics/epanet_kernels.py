"""Algorithm 1 on EPANET, in compiled code. Everything here is in the units of the user's file."""

from wdnd_hpc.compiled.kernel import kernel, routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.epanet.calls import (
    get_link_value,
    get_node_value,
    get_statistic,
    init_hydraulics,
    next_hydraulics,
    run_hydraulics,
    set_link_value,
    set_option,
    set_time,
)
from wdnd_hpc.epanet.codes import (
    ACCURACY,
    CURRENT_TIME,
    DIAMETER,
    FIRST_ERROR,
    FRESH_FLOWS,
    HEAD,
    HEAD_ERROR,
    ITERATIONS,
    MINOR_LOSS,
    ROUGHNESS,
    VELOCITY,
)
from wdnd_hpc.hydraulics.engine import (
    FEASIBLE_TESTED,
    HEAD_PER_VELOCITY_EXCESS,
    HYDRAULIC_SOLVES,
    TESTED,
    UNSOLVED_VIOLATION,
)
from wdnd_hpc.model import Bools, Design, Floats, Indices

TRIALS = 200
MOST_STEPS = 1_000_000
"""A simulation whose tanks force more steps than this counts as unsolved."""
NO_TYPE = -1


class Precision(Struct):
    """When EPANET may stop iterating."""

    flow_change: float
    """The sum of the changes in flow over the sum of the flows."""
    head_error: float
    """The most by which the head loss in any link may be wrong."""


class Simulation(Struct):
    """An open project, its limits, and the design that it holds."""

    project: int
    metres: float
    """In the file's unit of length."""
    quick: Precision
    tight: Precision
    doubt: float
    """A quick solve that puts the violation within this of zero is tightened."""
    tolerance: float

    period_count: int
    """0 where EPANET has to step through time itself."""
    period_times: Array
    junction_count: int
    min_head: Array
    max_head: Array
    link_count: int
    limited_count: int
    limited_links: Array
    max_velocity: float

    sized_count: int
    sized_links: Array
    minor_loss: Array
    type_diameter: Array
    type_roughness: Array
    """Zeros where each pipe keeps its own."""
    loaded: Array

    counters: Array
    number: Array
    seconds: Array
    """With `number`, room for EPANET to answer in."""


@routine
def _set_pipe(simulation: Simulation, pipe: int, diameter: float, roughness: float) -> None:
    project, link = simulation.project, simulation.sized_links[pipe]
    set_link_value(project, link, DIAMETER, diameter)
    if roughness > 0:
        set_link_value(project, link, ROUGHNESS, roughness)
    if simulation.minor_loss[pipe] > 0:  # a new diameter rescales it, and the rounding would add up
        set_link_value(project, link, MINOR_LOSS, simulation.minor_loss[pipe])


@routine
def _set_type(simulation: Simulation, pipe: int, pipe_type: int) -> None:
    _set_pipe(simulation, pipe, simulation.type_diameter[pipe_type], simulation.type_roughness[pipe_type])
    simulation.loaded[pipe] = pipe_type


@routine
def _load(simulation: Simulation, design: Design) -> None:
    for pipe in range(simulation.sized_count):
        if simulation.loaded[pipe] != design[pipe]:
            _set_type(simulation, pipe, int(design[pipe]))


@routine
def _converge(simulation: Simulation, precision: Precision) -> bool:
    """Solve the current period, going on from the flows in hand."""
    project = simulation.project
    set_option(project, ACCURACY, precision.flow_change)
    set_option(project, HEAD_ERROR, precision.head_error)
    if run_hydraulics(project, simulation.seconds) >= FIRST_ERROR:
        return False
    get_statistic(project, ITERATIONS, simulation.number)
    return simulation.number[0] <= TRIALS


@routine
def _enter_period(simulation: Simulation, period: int) -> bool:
    """Move to the next period, or to the first with all earlier solutions forgotten. False after the last."""
    if period == 0:
        init_hydraulics(simulation.project, FRESH_FLOWS)
        return True
    if simulation.period_count == 0:
        next_hydraulics(simulation.project, simulation.seconds)
        return simulation.seconds[0] > 0
    if period < simulation.period_count:
        set_time(simulation.project, CURRENT_TIME, simulation.period_times[period])
    return period < simulation.period_count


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
def _solve_period(simulation: Simulation, enough: float) -> float:
    simulation.counters[HYDRAULIC_SOLVES] += 1
    if not _converge(simulation, simulation.quick):
        return UNSOLVED_VIOLATION
    excess = _excess(simulation, enough + simulation.doubt)
    if abs(excess) < simulation.doubt:
        return _excess(simulation, enough) if _converge(simulation, simulation.tight) else UNSOLVED_VIOLATION
    return excess


@routine
def _test_loaded(simulation: Simulation, enough: float) -> float:
    """The violation of the loaded design, from its periods in order until one is above `enough`."""
    worst, period = 0.0, 0
    while worst <= enough and worst < UNSOLVED_VIOLATION and _enter_period(simulation, period):
        worst = max(worst, _solve_period(simulation, enough) if period < MOST_STEPS else UNSOLVED_VIOLATION)
        period += 1
    simulation.counters[TESTED] += 1
    if worst > simulation.tolerance:
        return min(worst, UNSOLVED_VIOLATION)
    simulation.counters[FEASIBLE_TESTED] += 1
    return 0.0


@kernel
def test_design(simulation: Simulation, design: Design, enough: float) -> float:
    _load(simulation, design)
    return _test_loaded(simulation, enough)


@kernel
def change_each(simulation: Simulation, design: Design, pipes: Indices, step: int, kept: Bools) -> int:
    _load(simulation, design)
    count = 0
    for place in range(len(pipes)):
        pipe = pipes[place]
        _set_type(simulation, pipe, design[pipe] + step)
        kept[place] = _test_loaded(simulation, simulation.tolerance) == 0
        if kept[place]:
            design[pipe] += step
            count += 1
        else:
            _set_type(simulation, pipe, int(design[pipe]))
    return count


@kernel
def set_pipes(simulation: Simulation, diameter: Floats, roughness: Floats) -> None:
    """Give the sized pipes any diameters, in the catalogue or not."""
    for pipe in range(simulation.sized_count):
        _set_pipe(simulation, pipe, diameter[pipe], roughness[pipe])
        simulation.loaded[pipe] = NO_TYPE


@kernel
def solve_tightly(simulation: Simulation, period: int, head: Floats, velocity: Floats) -> int:
    """Fill in the next period's heads and velocities. 1 if it converged, 0 if not, and -1 after the last."""
    if not _enter_period(simulation, period):
        return -1
    converged = _converge(simulation, simulation.tight) and period < MOST_STEPS
    for junction in range(simulation.junction_count):
        get_node_value(simulation.project, junction + 1, HEAD, simulation.number)
        head[junction] = simulation.number[0]
    for link in range(simulation.link_count):
        get_link_value(simulation.project, link + 1, VELOCITY, simulation.number)
        velocity[link] = simulation.number[0]
    return 1 if converged else 0
