"""All that must hold in one solved step. A search's tests and EPANET's final word share it.

violation = Σ max(0, miss of a limit) + Σ weight of a fault,   in the metres of `Engine.violation`
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.epanet.project import Project
from wdnd_hpc.hydraulics.engine import CUT_OFF_VIOLATION, HEAD_PER_VELOCITY_EXCESS, UNSOLVED_VIOLATION
from wdnd_hpc.hydraulics.epanet.findings import Findings, new_findings, note
from wdnd_hpc.hydraulics.epanet.machines import Machines, audit_pumps, audit_valves, new_machines
from wdnd_hpc.hydraulics.epanet.simulation import Simulation
from wdnd_hpc.hydraulics.epanet.site import Site, new_site, read_speeds, solve
from wdnd_hpc.hydraulics.epanet.supply import Supply, flood, new_supply
from wdnd_hpc.hydraulics.epanet.tanks import Tanks, audit_tanks, new_tanks
from wdnd_hpc.model import Limits, Problem
from wdnd_hpc.model.limits import Duties, Fault

ABSURD_PRESSURE = -1000.0
"""Metres. EPANET's way to say that water is forced through a closed link."""


class Gauges(Struct):
    """Sets of limits, a row each: heads by junction, then speeds and head losses by link."""

    min_head: Array
    max_head: Array
    max_speed: Array
    max_loss: Array
    limits_links: Array
    """By row."""
    is_laid: Array
    """By link. Only those have a limit on their loss."""
    slack: float
    """By how much a limit may be missed."""


class Watch(Struct):
    site: Site
    supply: Supply
    tanks: Tanks
    machines: Machines
    findings: Findings
    gauges: Gauges


def new_gauges(problem: Problem, sets: list[Limits], slack: float) -> Gauges:
    network = problem.network
    speed = np.array([limits.speeds(network) for limits in sets])
    loss = np.full(speed.shape, np.inf)
    for row, limits in enumerate(sets):
        if limits.gradient is not None:
            loss[row, network.is_pipe] = (
                limits.gradient[network.is_pipe] * network.length[network.is_pipe] / 1000
            )
    return Gauges(
        min_head=np.array([network.elevation + limits.min_pressure for limits in sets]),
        max_head=np.array([network.elevation + limits.max_pressure for limits in sets]),
        max_speed=speed,
        max_loss=loss,
        limits_links=(np.isfinite(speed) | np.isfinite(loss)).any(axis=1),
        is_laid=np.zeros(network.link_count, dtype=np.bool_),
        slack=slack,
    )


def new_watch(
    problem: Problem, project: Project, simulation: Simulation, gauges: Gauges, duties: Duties | None
) -> Watch:
    network = problem.network
    parts = new_tanks(network, duties), new_machines(network, duties), new_findings(network, duties)
    return Watch(new_site(network, project, simulation), new_supply(problem), *parts, gauges)


@inline
def _audit_junctions(watch: Watch, row: int, demand: Array, time: float) -> float:
    """A junction that is cut off loses its head, which means nothing."""
    site, supply, gauges, total = watch.site, watch.supply, watch.gauges, 0.0
    for junction in range(site.junction_count):
        zone, head, at = supply.zone[junction], site.head[junction], row * site.junction_count + junction
        if not supply.is_fed[zone]:
            if demand[junction] != 0:
                figures = time, demand[junction], 0.0
                total += note(watch.findings, Fault.CUT_OFF, junction, figures, CUT_OFF_VIOLATION)
            is_absurd = not ABSURD_PRESSURE < head - site.elevation[junction] < -10 * ABSURD_PRESSURE
            if demand[junction] != 0 or is_absurd or not supply.is_joined[zone]:
                site.head[junction] = np.nan
                continue
        miss = max(gauges.min_head[at] - head, head - gauges.max_head[at]) - gauges.slack
        total += miss if miss > 0 else 0.0
    return total


@inline
def _audit_links(watch: Watch, row: int) -> float:
    site, gauges, total = watch.site, watch.gauges, 0.0
    for link in range(site.link_count):
        at = row * site.link_count + link
        ratio = site.speed[link] / gauges.max_speed[at]
        lost = abs(site.head[site.start[link]] - site.head[site.end[link]])
        if gauges.is_laid[link] and site.speed[link] > 0 and lost / gauges.max_loss[at] > ratio:
            ratio = lost / gauges.max_loss[at]
        miss = HEAD_PER_VELOCITY_EXCESS * (ratio - 1) - gauges.slack
        total += miss if miss > 0 else 0.0
    return total


@routine
def audit(watch: Watch, row: int, demand: Array, when: tuple[int, int, float], in_full: bool) -> float:
    """Solve the current step, and return its violation of a row of limits.

    `when` is the step's number, its period, and the length of the last step. `in_full` reads speeds even
    where they have no limit.
    """
    site, findings, (number, period, step) = watch.site, watch.findings, when
    solved = solve(site, number)
    time = float(site.simulation.seconds[0])
    flood(watch.supply, site, watch.supply.is_fed, True)
    total = audit_pumps(watch.machines, site, findings, time, step)
    total += audit_valves(watch.machines, site, findings, time, period)
    total += audit_tanks(watch.tanks, site, findings, time, step) + _audit_junctions(watch, row, demand, time)
    if in_full or watch.gauges.limits_links[row]:
        read_speeds(site)
        total += _audit_links(watch, row)
    for place in range(site.emitter_count):
        if site.emitter_is_off[place]:
            note(findings, Fault.DRY_EMITTER, site.emitter[place], (time, 0.0, 0.0), 0.0)
    return min(total, UNSOLVED_VIOLATION / 2) if solved else UNSOLVED_VIOLATION
