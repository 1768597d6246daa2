"""Reading back the tanks, pumps, valves and emitters of an open project."""

from collections.abc import Iterator

import numpy as np

from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.periods import multipliers, pattern_slots
from wdnd_hpc.epanet.project import Project
from wdnd_hpc.epanet.settings import pressure_unit, setting_units
from wdnd_hpc.epanet.units import FOOT, HEAD_TIMES_FLOW_PER_HP, KW_PER_HP
from wdnd_hpc.model import Indices
from wdnd_hpc.model.equipment import Curve, Emitter, Equipment, Pump, Tank, Valve, ValveKind


def read_equipment(project: Project, junction_count: int, link_kinds: Indices, times: Indices) -> Equipment:
    sources = range(junction_count, project.count(codes.NODE_COUNT))
    tanks = [node for node in sources if project.integer("getnodetype", node + 1) == codes.TANK]
    pumps = zip(np.flatnonzero(link_kinds == codes.PUMP).tolist(), project.rows("PUMPS"), strict=True)
    return Equipment(
        tanks=tuple(_tank(project, node) for node in tanks),
        pumps=tuple(_pump(project, link, row, times) for link, row in pumps),
        valves=tuple(_valves(project, link_kinds)),
        check_valves=tuple(np.flatnonzero(link_kinds == codes.CHECK_VALVE_PIPE).tolist()),
        emitters=_emitters(project, junction_count),
    )


def _curve(project: Project, index: float, x_unit: float, y_unit: float) -> Curve:
    places = range(1, project.integer("getcurvelen", int(index)) + 1)
    x, y = np.array([project.several("getcurvevalue", (int(index), place), "dd") for place in places]).T
    return Curve(x * x_unit, y * y_unit)


def _tank(project: Project, node: int) -> Tank:
    def values(unit: float, *properties: int) -> list[float]:
        return [project.number("getnodevalue", node + 1, each) * unit for each in properties]

    metres = project.units.length
    bottom, start, *ends = values(
        metres, codes.ELEVATION, codes.START_LEVEL, codes.MIN_LEVEL, codes.MAX_LEVEL
    )
    curve, overflows = values(1, codes.VOLUME_CURVE, codes.OVERFLOWS)
    if curve:
        volume = _curve(project, curve, metres, metres**3)
    else:
        volume = Curve(np.array(ends), np.array(values(metres**3, codes.MIN_VOLUME, codes.MAX_VOLUME)))
    return Tank(node, bottom, start, ends[0], ends[1], volume, bool(overflows))


def _pump(project: Project, link: int, row: list[str], times: Indices) -> Pump:
    units = project.units
    curve, speed, pattern = (
        project.number("getlinkvalue", link + 1, each)
        for each in (codes.HEAD_CURVE, codes.INITIAL_SETTING, codes.SPEED_PATTERN)
    )
    speeds = multipliers(project, int(pattern), pattern_slots(project, times)) if pattern else None
    powers = [
        value for key, value in zip(row[3::2], row[4::2], strict=False) if key.upper().startswith("POWE")
    ]
    if not powers:
        return Pump(link, _curve(project, curve, units.flow, units.length), None, speed, speeds)
    horsepower = float(powers[-1]) / (1 if units.length == FOOT else KW_PER_HP)
    return Pump(link, None, horsepower * HEAD_TIMES_FLOW_PER_HP, speed, speeds)


def _valves(project: Project, link_kinds: Indices) -> Iterator[Valve]:
    units, statuses = project.units, {link: status.upper() for link, status in project.rows("STATUS")}
    setting_unit = setting_units(project)
    for link in np.flatnonzero(link_kinds > codes.PUMP).tolist():
        kind = ValveKind(link_kinds[link])
        setting = project.number("getlinkvalue", link + 1, codes.INITIAL_SETTING)
        if kind is ValveKind.GPV:
            yield Valve(link, kind, None, _curve(project, setting, units.flow, units.length))
        elif statuses.get(project.name("getlinkid", link + 1)) in ("OPEN", "CLOSED"):
            yield Valve(link, kind, None, None)
        else:
            yield Valve(link, kind, setting * setting_unit.get(kind.value, 1.0), None)


def _emitters(project: Project, junction_count: int) -> tuple[Emitter, ...]:
    exponent = project.number("getoption", codes.EMITTER_EXPONENT)
    unit = project.units.flow / pressure_unit(project) ** exponent
    coefficients = project.node_values(codes.EMITTER, range(1, junction_count + 1)) * unit
    found = np.flatnonzero(coefficients).tolist()
    return tuple(Emitter(junction, float(coefficients[junction]), exponent) for junction in found)
