"""The model of a network, read back from EPANET through its getters."""

import numpy as np

from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.equipment import read_equipment
from wdnd_hpc.epanet.operation import read_operation
from wdnd_hpc.epanet.periods import read_periods
from wdnd_hpc.epanet.project import Project
from wdnd_hpc.epanet.units import WATER_VISCOSITY
from wdnd_hpc.model import Floats, Indices, Network
from wdnd_hpc.model.network import named_parts


def read_network(project: Project, times: Indices) -> Network:
    """The network that `project` opened, at the given times. It has no coordinates."""
    units, node_count = project.units, project.count(codes.NODE_COUNT)
    junction_count = node_count - project.count(codes.SOURCE_COUNT)
    links = range(1, project.count(codes.LINK_COUNT) + 1)
    kinds = np.array([project.integer("getlinktype", link) for link in links], dtype=np.int64)
    start, end = (
        np.array([project.several("getlinknodes", (link,), "ii") for link in links], dtype=np.int64).T.copy()
        - 1
    )
    equipment = read_equipment(project, junction_count, kinds, times)
    operation = read_operation(project, junction_count, kinds)
    periods = read_periods(project, times, junction_count, drop_repeats=not named_parts(equipment, operation))
    return Network(
        node_ids=tuple(project.name("getnodeid", node) for node in range(1, node_count + 1)),
        junction_count=junction_count,
        elevation=project.node_values(codes.ELEVATION, range(1, junction_count + 1)) * units.length,
        coordinates=np.full((node_count, 2), np.nan),
        link_ids=tuple(project.name("getlinkid", link) for link in links),
        start=start,
        end=end,
        is_pipe=kinds <= codes.PIPE,
        is_closed=project.link_values(codes.INITIAL_STATUS) == 0,
        length=_as_written(project.link_values(codes.LENGTH)) * units.length,
        diameter=_as_written(project.link_values(codes.DIAMETER)) * units.diameter,
        roughness=_as_written(project.link_values(codes.ROUGHNESS)) * units.roughness,
        minor_loss=_as_written(project.link_values(codes.MINOR_LOSS)),
        law=project.law,
        viscosity=project.number("getoption", codes.RELATIVE_VISCOSITY) * WATER_VISCOSITY,
        period_times=periods.times,
        demand=periods.demand,
        source_head=periods.source_head,
        equipment=equipment,
        operation=operation,
        text=project.text,
        timeline=periods.timeline,
    )


def _as_written(values: Floats) -> Floats:
    """Undo the rounding of the trip through feet, so that 1,000 m of pipe at 8 costs exactly 8,000."""
    return np.array([float(f"{value:.14g}") for value in values.tolist()])
