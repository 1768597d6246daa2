"""Units that EPANET 2.3 added: m³/s, and any unit of pressure with any unit of flow."""

from collections.abc import Iterator

from wdnd_hpc.epanet.units import FOOT, KPA_PER_PSI, PSI_PER_FOOT, US_FLOW_UNITS
from wdnd_hpc.read.inp.operations import STATES
from wdnd_hpc.read.inp.options import Options
from wdnd_hpc.read.inp.rows import InpFile, Row
from wdnd_hpc.text.messages import warn

Places = Iterator[tuple[Row, int]]

_PER_FOOT = {
    "PSI": PSI_PER_FOOT,
    "KPA": KPA_PER_PSI * PSI_PER_FOOT,
    "BAR": 0.068948 * PSI_PER_FOOT,
    "METERS": FOOT,
    "FEET": 1.0,
}


def convert_newer_units(file: InpFile, options: Options) -> list[list[str]]:
    """Rewrite values in units that EPANET 2.2 has, and return the options that name those."""
    flow_unit = options.flow_unit
    if flow_unit == "CMS":
        flow_unit = "LPS"
        _scale(_flows(file), 1000)
    usable = ("PSI",) if flow_unit in US_FLOW_UNITS else ("METERS", "KPA")
    pressure_unit = options.pressure_unit if options.pressure_unit in usable else usable[0]
    if options.pressure_unit not in ("", *usable) and any(_pressures(file)):
        _scale(_pressures(file), _PER_FOOT[pressure_unit] / _PER_FOOT[options.pressure_unit])
        warn(
            f"{file.name}: the pressures of valves and controls are read in {options.pressure_unit}, as "
            f"the file says. Before version 2.3, EPANET would read them in {pressure_unit}."
        )
    if flow_unit not in US_FLOW_UNITS:
        pressure_unit = _to_metres_of_head(file, pressure_unit)
    return [["UNITS", flow_unit], ["PRESSURE", pressure_unit]]


def _option(file: InpFile, first_word: str, default: float) -> float:
    values = (
        float(row.tokens[-1]) for row in reversed(file.sections["OPTIONS"]) if row.word(0) == first_word
    )
    return next(values, default)


def _to_metres_of_head(file: InpFile, unit: str) -> str:
    """2.2 takes emitters in the file's unit of pressure, and weighs metres by the specific gravity. 2.3 does
    neither. The values are rewritten so that both read them as 2.2 does. Returns their unit.
    """
    gravity, emitters = _option(file, "SPECIFIC", 1.0), file.sections["EMITTERS"]
    per_metre = _PER_FOOT[unit] / FOOT * gravity
    if per_metre == 1 or not (emitters or (unit == "METERS" and any(_pressures(file)))):
        return unit
    _scale(_pressures(file), 1 / per_metre)
    _scale(((row, 1) for row in emitters), per_metre ** _option(file, "EMITTER", 0.5))
    file.sections["OPTIONS"] = [row for row in file.sections["OPTIONS"] if row.word(0) != "SPECIFIC"]
    what = (
        "emitters are taken to be for pressures in kPa"
        if unit == "KPA"
        else f"pressures are taken to be in metres of water, at a specific gravity of {gravity:g}"
    )
    warn(
        f"{file.name}: {what}, as in EPANET 2.2. EPANET 2.3 takes metres of head, and gives other results. "
        "With pressures in METERS and a specific gravity of 1, both agree."
    )
    return "METERS"


def _scale(places: Places, factor: float) -> None:
    for row, place in places:
        if row.word(place) not in ("", *STATES):
            row.tokens[place] = repr(float(row.tokens[place]) * factor)


def _valve_settings(file: InpFile, kinds: tuple[str, ...]) -> Places:
    valves = {row.tokens[0]: row for row in file.sections["VALVES"] if row.word(4) in kinds}
    yield from ((row, 5) for row in valves.values())
    yield from (
        (row, 1) for row in file.sections["STATUS"] if row.tokens[0] in valves and len(row.tokens) == 2
    )
    yield from ((row, 2) for row in file.sections["CONTROLS"] if row.tokens[1] in valves)
    yield from (
        (row, 5) for row in file.sections["RULES"] if row.word(3) == "SETTING" and row.tokens[2] in valves
    )


def _pressures(file: InpFile) -> Places:
    junctions = {row.tokens[0] for row in file.sections["JUNCTIONS"]}
    yield from _valve_settings(file, ("PRV", "PSV", "PBV"))
    yield from ((row, 7) for row in file.sections["CONTROLS"] if row.word(7) and row.tokens[5] in junctions)
    yield from ((row, 5) for row in file.sections["RULES"] if row.word(3) == "PRESSURE")


def _flows(file: InpFile) -> Places:
    curves = {row.tokens[5] for row in file.sections["VALVES"] if row.word(4) == "GPV"}
    for pump in file.sections["PUMPS"]:
        curves.update(
            pump.tokens[place + 1] for place in range(3, len(pump.tokens), 2) if pump.word(place) == "HEAD"
        )
    yield from ((row, 2) for row in file.sections["JUNCTIONS"])
    yield from ((row, 1) for row in file.rows("DEMANDS", "EMITTERS"))
    yield from ((row, 1) for row in file.sections["CURVES"] if row.tokens[0] in curves)
    yield from _valve_settings(file, ("FCV",))
    for row in file.sections["RULES"]:
        if row.word(3) in ("FLOW", "DEMAND") or (row.word(1), row.word(2)) == ("SYSTEM", "DEMAND"):
            yield row, len(row.tokens) - 1
