"""The units of pressures and of valves' settings in an open project."""

from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.project import Project
from wdnd_hpc.epanet.units import FOOT, KPA_PER_PSI, PSI_PER_FOOT
from wdnd_hpc.model.equipment import ValveKind

_PER_FOOT = {"PSI": PSI_PER_FOOT, "KPA": KPA_PER_PSI * PSI_PER_FOOT, "METERS": FOOT}


def pressure_unit(project: Project) -> float:
    """In metres of head, as EPANET 2.2 has it."""
    name = next(row[1] for row in project.rows("OPTIONS") if row[0] == "PRESSURE")
    return FOOT / (_PER_FOOT[name] * project.number("getoption", codes.SPECIFIC_GRAVITY))


def setting_units(project: Project) -> dict[int, float]:
    """By the kind of link, for those whose setting has a unit."""
    pressure = pressure_unit(project)
    by_pressure = {kind.value: pressure for kind in (ValveKind.PRV, ValveKind.PSV, ValveKind.PBV)}
    return by_pressure | {ValveKind.FCV.value: project.units.flow}
