"""An open project whose pipes can be laid and shut, and its last solution in SI units.

    pressure < 0  ⇒  no flow through an emitter

EPANET would let water in there, so such an emitter is switched off and the step is solved again.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel, routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.calls import get_link_value, get_node_value, set_link_value, set_node_value
from wdnd_hpc.epanet.codes import DIAMETER, EMITTER, FLOW, HEAD, MINOR_LOSS, ROUGHNESS, STATUS, VELOCITY
from wdnd_hpc.epanet.project import Project
from wdnd_hpc.hydraulics.engine import HYDRAULIC_SOLVES
from wdnd_hpc.hydraulics.epanet.simulation import Simulation, converge_tightly
from wdnd_hpc.model import Floats, Indices, Network

FOR_GOOD, OMITTED, IN_THE_SET, IN_THE_CASE = 1, 2, 4, 8
"""The reasons for which a link may be shut, as bits."""
PINHOLE = 1e-5
"""Metres. A pipe that EPANET would open again, or will not close, is shut by making it so narrow."""
MOST_EMITTER_ROUNDS = 20


class Site(Struct):
    simulation: Simulation
    flow_unit: float
    diameter_unit: float
    roughness_unit: float
    junction_count: int
    node_count: int
    link_count: int
    start: Array
    end: Array
    elevation: Array

    diameter: Array
    roughness: Array
    minor_loss: Array
    shut: Array
    needs_pinhole: Array
    is_fitted: Array
    """All by link. A fitted pipe has been through our units, which may round otherwise than the file's."""

    emitter_count: int
    emitter: Array
    coefficient: Array
    emitter_is_off: Array

    head: Array
    speed: Array
    flow: Array
    """By node and by link, as last read."""


def new_site(network: Network, project: Project, simulation: Simulation) -> Site:
    emitter = np.array([each.junction for each in network.equipment.emitters], dtype=np.int64)
    return Site(
        simulation=simulation,
        flow_unit=project.units.flow,
        diameter_unit=project.units.diameter,
        roughness_unit=project.units.roughness,
        junction_count=network.junction_count,
        node_count=network.node_count,
        link_count=network.link_count,
        start=network.start,
        end=network.end,
        elevation=network.elevation,
        diameter=network.diameter.copy(),
        roughness=network.roughness.copy(),
        minor_loss=network.minor_loss,
        shut=network.always_shut.astype(np.int8) * np.int8(FOR_GOOD),
        needs_pinhole=(network.is_one_way | network.is_pressure_controlled) & network.is_pipe,
        is_fitted=np.zeros(network.link_count, dtype=np.bool_),
        emitter_count=len(emitter),
        emitter=emitter,
        coefficient=project.node_values(codes.EMITTER, (emitter + 1).tolist()),
        emitter_is_off=np.ones(
            len(emitter), dtype=np.bool_
        ),  # so that the first start sets them as all later ones
        head=np.zeros(network.node_count),
        speed=np.zeros(network.link_count),
        flow=np.zeros(network.link_count),
    )


@routine
def link_value(site: Site, link: int, what: int) -> float:
    """In the file's units."""
    get_link_value(site.simulation.project, link + 1, what, site.simulation.number)
    value: float = site.simulation.number[0]
    return value


@routine
def node_value(site: Site, node: int, what: int) -> float:
    get_node_value(site.simulation.project, node + 1, what, site.simulation.number)
    value: float = site.simulation.number[0]
    return value


@routine
def _fit(site: Site, link: int) -> None:
    project, is_pinhole = site.simulation.project, site.needs_pinhole[link] and site.shut[link]
    set_link_value(
        project, link + 1, DIAMETER, (PINHOLE if is_pinhole else site.diameter[link]) / site.diameter_unit
    )
    set_link_value(project, link + 1, ROUGHNESS, site.roughness[link] / site.roughness_unit)
    if site.minor_loss[link] > 0:  # a new diameter rescales it, and the rounding would add up
        set_link_value(project, link + 1, MINOR_LOSS, site.minor_loss[link])


@routine
def set_shut(site: Site, link: int, reason: int, is_shut: bool) -> None:
    """It takes effect at the next `begin`."""
    was = site.shut[link]
    site.shut[link] = was | reason if is_shut else was & ~reason
    if site.needs_pinhole[link] and site.shut[link] != was:
        _fit(site, link)


@kernel
def lay(site: Site, links: Indices, diameter: Floats, roughness: Floats) -> None:
    for place in range(len(links)):
        link = links[place]
        set_shut(site, link, OMITTED, diameter[place] == 0)
        is_new = diameter[place] != site.diameter[link] or roughness[place] != site.roughness[link]
        if diameter[place] > 0 and (is_new or not site.is_fitted[link]):
            site.diameter[link], site.roughness[link], site.is_fitted[link] = (
                diameter[place],
                roughness[place],
                True,
            )
            _fit(site, link)


@inline
def _switch_emitter(site: Site, place: int, is_off: bool) -> bool:
    if site.emitter_is_off[place] == is_off:
        return False
    site.emitter_is_off[place] = is_off
    set_node_value(
        site.simulation.project, site.emitter[place] + 1, EMITTER, 0.0 if is_off else site.coefficient[place]
    )
    return True


@routine
def reset_emitters(site: Site) -> None:
    """Before EPANET starts a simulation."""
    for place in range(site.emitter_count):
        _switch_emitter(site, place, False)


@routine
def close_shut_links(site: Site) -> None:
    """After EPANET has started a simulation. Its versions differ in how they take a new initial status."""
    for link in range(site.link_count):
        if site.shut[link] and not site.needs_pinhole[link]:
            set_link_value(site.simulation.project, link + 1, STATUS, 0.0)


@routine
def solve(site: Site, step: int) -> bool:
    """Solve the current step tightly, and read its heads."""
    site.simulation.counters[HYDRAULIC_SOLVES] += 1
    for _ in range(MOST_EMITTER_ROUNDS):
        solved, switched = converge_tightly(site.simulation, step), False
        for node in range(site.node_count):
            site.head[node] = node_value(site, node, HEAD) * site.simulation.metres
            solved &= abs(site.head[node]) < np.inf
        for place in range(site.emitter_count):
            pressure = site.head[site.emitter[place]] - site.elevation[site.emitter[place]]
            if abs(pressure) > 1e-6:
                switched |= _switch_emitter(site, place, pressure < 0)
        if not switched:
            return solved
    return False


@routine
def read_speeds(site: Site) -> None:
    for link in range(site.link_count):
        site.speed[link] = (
            0.0 if site.shut[link] else link_value(site, link, VELOCITY) * site.simulation.metres
        )


@kernel
def read_flows(site: Site) -> None:
    for link in range(site.link_count):
        site.flow[link] = 0.0 if site.shut[link] else link_value(site, link, FLOW) * site.flow_unit
