"""An open EPANET project as compiled code drives it. Values are in the units of the user's file.

A solve ends when  Σ |change of flow| ≤ accuracy × Σ |flow|  and no link's head error is above a limit.
`Simulation` holds the periods, and for a plain problem the limits and the types of pipe.
"""

import ctypes
import math

import numpy as np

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
    FLOW,
    FRESH_FLOWS,
    HEAD,
    HEAD_ERROR,
    ITERATIONS,
    MINOR_LOSS,
    ROUGHNESS,
    TRIALS,
    VELOCITY,
)
from wdnd_hpc.epanet.project import Project
from wdnd_hpc.model import Floats, Indices, Problem

# When EPANET may stop: the relative change in flows, the head error in any link (m; 0 for any), the trials.
QUICK = (0.1, 0.01, 40)
TIGHT = (1e-4, 1e-6, 40)
BY_FLOWS_ALONE = (1e-5, 0.0, 200)
"""For pumps and valves whose head error never falls. It is the tightest that an input file can ask for."""
BY_HEADS_ALONE = (0.1, 1e-5, 40)
"""For flows so small that rounding keeps changing them."""

MOST_STEPS = 1_000_000
"""A simulation whose tanks force more steps than this counts as unsolved."""
NO_TYPE = -1
ENDED, UNSOLVED, SOLVED = range(3)


class Simulation(Struct):
    project: int
    metres: float
    """In the file's unit of length."""

    period_count: int
    """0 where tanks or controls may link the periods, so that EPANET has to step through time itself."""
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
    type_count: int
    type_diameter: Array
    type_roughness: Array
    """Zeros where each pipe keeps its own."""
    loaded: Array
    """The type that each sized pipe has in the project."""

    counters: Array
    number: Array
    seconds: Array
    """With `number`, room for EPANET to answer in."""


def new_simulation(problem: Problem, project: Project, counters: Indices) -> Simulation:
    network, catalogue, limits, units = problem.network, problem.catalogue, problem.limits, project.units
    limited = np.flatnonzero(network.is_pipe & math.isfinite(limits.max_velocity))
    roughness = np.zeros(len(catalogue)) if catalogue.roughness is None else catalogue.roughness
    return Simulation(
        project=int(project.handle.value or 0),
        metres=units.length,
        period_count=0 if network.extras else network.period_count,
        period_times=network.period_times,
        junction_count=network.junction_count,
        min_head=(network.elevation + limits.min_pressure) / units.length,
        max_head=(network.elevation + limits.max_pressure) / units.length,
        link_count=network.link_count,
        limited_count=len(limited),
        limited_links=limited + 1,
        max_velocity=limits.max_velocity / units.length,
        sized_count=len(problem.sized),
        sized_links=problem.sized + 1,
        minor_loss=network.minor_loss[problem.sized],
        type_count=len(catalogue),
        type_diameter=catalogue.diameter / units.diameter,
        type_roughness=roughness / units.roughness,
        loaded=np.full(len(problem.sized), NO_TYPE, dtype=np.int16),
        counters=counters,
        number=np.zeros(1),
        seconds=np.zeros(1, dtype=ctypes.c_long),
    )


@routine
def set_pipe(simulation: Simulation, pipe: int, diameter: float, roughness: float) -> None:
    project, link = simulation.project, simulation.sized_links[pipe]
    set_link_value(project, link, DIAMETER, diameter)
    if roughness > 0:
        set_link_value(project, link, ROUGHNESS, roughness)
    if simulation.minor_loss[pipe] > 0:  # a new diameter rescales it, and the rounding would add up
        set_link_value(project, link, MINOR_LOSS, simulation.minor_loss[pipe])


@routine
def enter_period(simulation: Simulation, period: int) -> bool:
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
def converge(simulation: Simulation, precision: tuple[float, float, int]) -> bool:
    """Solve the current period, going on from the flows in hand."""
    project, (flow_change, head_error, trials) = simulation.project, precision
    set_option(project, ACCURACY, flow_change)
    set_option(project, HEAD_ERROR, head_error / simulation.metres)
    set_option(project, TRIALS, trials)
    if run_hydraulics(project, simulation.seconds) >= FIRST_ERROR:
        return False
    get_statistic(project, ITERATIONS, simulation.number)
    return simulation.number[0] <= trials


@routine
def converge_tightly(simulation: Simulation, period: int) -> bool:
    solved = converge(simulation, TIGHT) or converge(simulation, BY_FLOWS_ALONE)
    return (solved or converge(simulation, BY_HEADS_ALONE)) and period < MOST_STEPS


@kernel
def set_pipes(simulation: Simulation, diameter: Floats, roughness: Floats) -> None:
    """Give the sized pipes any diameters, in the catalogue or not."""
    for pipe in range(simulation.sized_count):
        set_pipe(simulation, pipe, diameter[pipe], roughness[pipe])
        simulation.loaded[pipe] = NO_TYPE


@kernel
def solve_next(simulation: Simulation, period: int, head: Floats, velocity: Floats, flow: Floats) -> int:
    """Fill in the next period's heads, velocities and flows, tightly converged."""
    if not enter_period(simulation, period):
        return ENDED
    converged = converge_tightly(simulation, period)
    for node in range(len(head)):
        get_node_value(simulation.project, node + 1, HEAD, simulation.number)
        head[node] = simulation.number[0]
    for link in range(simulation.link_count):
        get_link_value(simulation.project, link + 1, VELOCITY, simulation.number)
        velocity[link] = simulation.number[0]
        get_link_value(simulation.project, link + 1, FLOW, simulation.number)
        flow[link] = simulation.number[0]
    return SOLVED if converged else UNSOLVED
