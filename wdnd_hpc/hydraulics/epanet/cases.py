"""Load cases, each a steady state in a project of their own.

That project has no clock: no rules, no controls but those on a junction's pressure, and flat demands. Tanks,
pumps and valves start as `Seeds` has them. A case starts from the flows of the last, where that one held.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel, routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.epanet.calls import init_hydraulics, set_base_demand, set_link_value, set_node_value, set_time
from wdnd_hpc.epanet.codes import (
    ACTIVE,
    CLOSED,
    CURRENT_TIME,
    FRESH_FLOWS,
    LAST_FLOWS,
    SETTING,
    START_LEVEL,
    STATUS,
)
from wdnd_hpc.hydraulics.engine import CUT_OFF_VIOLATION, UNSOLVED_VIOLATION
from wdnd_hpc.hydraulics.epanet.day import Seeds
from wdnd_hpc.hydraulics.epanet.site import (
    IN_THE_CASE,
    IN_THE_SET,
    close_shut_links,
    reset_emitters,
    set_shut,
)
from wdnd_hpc.hydraulics.epanet.supply import flood
from wdnd_hpc.hydraulics.epanet.watch import Watch, audit
from wdnd_hpc.model import Indices, Problem
from wdnd_hpc.model.cases import NONE, numbered
from wdnd_hpc.model.equipment import ValveKind

SET, IS_WARM = range(2)
"""The places in `Cases.status`: the set that is loaded, and whether the last flows are worth starting from.
"""
_INSIDE = 1e-9
"""Metres. EPANET refuses a level that rounding has put outside its tank."""


class Cases(Struct):
    watch: Watch
    seeds: Seeds
    has_setting: Array
    is_pump: Array
    """By link of the seeds."""
    min_level: Array
    max_level: Array
    set_demand: Array
    set_closes: Array
    """(sets, junctions) and (sets, links)."""
    owner: Array
    hydrant: Array
    flow: Array
    outage: Array
    """By case."""
    demand: Array
    """By junction, as the project has it."""
    status: Array


def new_cases(problem: Problem, watch: Watch, seeds: Seeds) -> Cases:
    network, equipment = problem.network, problem.network.equipment
    is_pump = network.mask(pump.link for pump in equipment.pumps)
    has_setting = is_pump | network.mask(
        each.link for each in equipment.valves if each.kind is not ValveKind.GPV
    )
    return Cases(
        watch,
        seeds,
        has_setting[seeds.link],
        is_pump[seeds.link],
        np.array([tank.min_level for tank in equipment.tanks]),
        np.array([tank.max_level for tank in equipment.tanks]),
        np.array([cases.demand for cases in problem.cases]),
        np.array([network.mask(cases.closed) for cases in problem.cases]),
        *numbered(problem.cases),
        np.zeros(network.junction_count),
        np.array([NONE, 0]),
    )


@routine
def _draw(cases: Cases, junction: int, demand: float) -> None:
    if cases.demand[junction] != demand:
        cases.demand[junction], site = demand, cases.watch.site
        set_base_demand(site.simulation.project, junction + 1, 1, demand / site.flow_unit)


@inline
def _load_set(cases: Cases, row: int) -> None:
    site, tanks = cases.watch.site, cases.watch.tanks
    for junction in range(site.junction_count):
        _draw(cases, junction, cases.set_demand[row * site.junction_count + junction])
    for link in range(site.link_count):
        set_shut(site, link, IN_THE_SET, cases.set_closes[row * site.link_count + link] != 0)
    for tank in range(tanks.count):
        level = min(
            max(cases.seeds.level[row * tanks.count + tank], cases.min_level[tank]), cases.max_level[tank]
        )
        for inwards in (0.0, _INSIDE, -_INSIDE):
            if not set_node_value(
                site.simulation.project,
                tanks.node[tank] + 1,
                START_LEVEL,
                (level + inwards) / site.simulation.metres,
            ):
                break
    cases.status[SET], cases.status[IS_WARM] = row, False


@inline
def _start(cases: Cases, row: int) -> None:
    site, seeds, project = cases.watch.site, cases.seeds, cases.watch.site.simulation.project
    reset_emitters(site)
    init_hydraulics(project, LAST_FLOWS if cases.status[IS_WARM] else FRESH_FLOWS)
    set_time(project, CURRENT_TIME, seeds.time[row])
    for place in range(seeds.link_count):
        link, setting = seeds.link[place] + 1, seeds.setting[row * seeds.link_count + place]
        is_closed = seeds.state[row * seeds.link_count + place] == CLOSED
        if cases.has_setting[place] and setting != 0 and not (is_closed and cases.is_pump[place]):
            set_link_value(project, link, SETTING, setting)
        elif cases.is_pump[place] or is_closed:
            set_link_value(project, link, STATUS, 0.0)
        elif not cases.has_setting[place] or seeds.state[row * seeds.link_count + place] != ACTIVE:
            set_link_value(project, link, STATUS, 1.0)
        else:
            set_link_value(project, link, SETTING, 0.0)
    close_shut_links(site)


@routine
def _solve(cases: Cases, case: int, flow: float, in_full: bool) -> float:
    watch, site, row = cases.watch, cases.watch.site, cases.owner[case]
    hydrant, outage = cases.hydrant[case], cases.outage[case]
    if cases.status[SET] != row:
        _load_set(cases, row)
    if hydrant != NONE:
        _draw(cases, hydrant, cases.set_demand[row * site.junction_count + hydrant] + flow)
    is_pinhole = outage != NONE and site.needs_pinhole[outage] != 0
    if outage != NONE:
        set_shut(site, outage, IN_THE_CASE, True)
    flood(watch.supply, site, watch.supply.is_joined, False)
    cases.status[IS_WARM] &= not is_pinhole
    while True:
        _start(cases, row)
        violation = audit(watch, row, cases.demand, (0, 0, 0.0), in_full)
        if violation < UNSOLVED_VIOLATION or not cases.status[IS_WARM]:
            break
        cases.status[IS_WARM] = False
    cases.status[IS_WARM] = violation < 10 * CUT_OFF_VIOLATION and not is_pinhole
    if hydrant != NONE:
        _draw(cases, hydrant, cases.set_demand[row * site.junction_count + hydrant])
    if outage != NONE:
        set_shut(site, outage, IN_THE_CASE, False)
    return violation


@kernel
def solve_case(cases: Cases, case: int, flow: float) -> float:
    """The violation of one case with so much drawn at its hydrant. Set `status[SET]` to `NONE` first."""
    return _solve(cases, case, flow, True)


@kernel
def run_cases(cases: Cases, order: Indices, enough: float) -> tuple[float, int]:
    """The worst violation and its case, of those in order up to the first that is above `enough`."""
    worst, worst_case = 0.0, NONE
    for case in order:
        violation = _solve(cases, case, cases.flow[case], False)
        if violation > worst:
            worst, worst_case = violation, case
        if worst > enough:
            break
    return worst, worst_case
