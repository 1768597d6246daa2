"""Tidying [OPTIONS]: those that describe the water are kept, and how tightly to solve is ours to say."""

import re
from dataclasses import dataclass
from typing import TypeVar

from wdnd_hpc.epanet.units import PER_CFS
from wdnd_hpc.model import HeadLossLaw
from wdnd_hpc.read.inp.fields import NOT_NEGATIVE, POSITIVE, number_at
from wdnd_hpc.read.inp.rows import InpFile, Row
from wdnd_hpc.text.messages import nearest, quoted, warn

Choice = TypeVar("Choice")

LAW_NAMES = dict(zip(HeadLossLaw, ("H-W", "D-W", "C-M"), strict=True))

_FLOW_UNITS = {unit: unit for unit in (*PER_CFS, "CMS")} | {"SI": "LPS", "L/S": "LPS", "M3/H": "CMH"}
_LAWS = {
    spelling: law
    for law, name in LAW_NAMES.items()
    for spelling in (name, name.replace("-", ""), law.name.replace("_", "-"))
}
_PRESSURE_UNITS = {"PSI": "PSI", "KPA": "KPA", "BAR": "BAR", "FEET": "FEET", "FT": "FEET"}
_PRESSURE_UNITS |= dict.fromkeys(("METERS", "METRES", "METER", "M"), "METERS")
_NUMBERS = {
    "DEMAND MULTIPLIER": (r"DEMA\S* MULT\S*|MULT\S*", POSITIVE),
    "VISCOSITY": (r"((SPEC|RELA)\S* )?VISC\S*", POSITIVE),
    "SPECIFIC GRAVITY": (r"SPEC\S*( GRAV\S*)?", POSITIVE),
    "EMITTER EXPONENT": (r"EMIT\S* EXPO\S*", POSITIVE),
    "CHECKFREQ": ("CHECKFREQ", POSITIVE),
    "MAXCHECK": ("MAXCHECK", NOT_NEGATIVE),
    "DAMPLIMIT": ("DAMPLIMIT", NOT_NEGATIVE),
}
_NAMES = {
    name: name.split()[-1] for name in ("UNITS", "FLOW UNITS", "HEADLOSS", "PATTERN", "DEFAULT PATTERN")
}
"""Options by what people call them."""
_NOT_NEEDED = re.compile(
    r"HYDR|QUAL|MAP|VERI|UNBA|DIFF|TRIA|ACCU|TOLE|SEGM|HTOL|QTOL|RQTOL|HEADERROR|FLOWCHANGE|MINI|REQU"
    r"|PRES\S* EXP|BACKFLOW|EMIT\S* BACK|SPEC\S* DIFF"
)
_NO_VALUE = re.compile(r"[A-Z]+|DEMAND (MULTIPLIER|MODEL)|SPECIFIC GRAVITY|EMITTER EXPONENT")


@dataclass
class Options:
    flow_unit: str = ""
    law: HeadLossLaw = HeadLossLaw.HAZEN_WILLIAMS
    pressure_unit: str = ""


def tidy_options(file: InpFile) -> Options:
    """Read the units and the head-loss law, and leave in the section only the other options that count."""
    junctions = {row.tokens[0] for row in file.sections["JUNCTIONS"]}
    rows = file.sections["OPTIONS"]
    demands: list[Row] = []
    for row in file.sections["DEMANDS"]:  # EPANET 1 has its multiplier there
        is_option = row.word(0).startswith("MULT") and row.tokens[0] not in junctions
        (rows if is_option else demands).append(row)
        if is_option:
            file.warn(
                row, "this multiplier is used, but EPANET 2.3 does not read it here. Move it to [OPTIONS]."
            )
    file.sections["DEMANDS"] = demands
    options = Options()
    kept = [_read_option(file, row, options) for row in sorted(rows, key=lambda row: row.line)]
    file.sections["OPTIONS"] = [row for row in kept if row]
    if not options.flow_unit:
        warn(f"{file.name} states no units, so GPM and feet are assumed. If not, add Units to [OPTIONS].")
        options.flow_unit = "GPM"
    return options


def _choice(file: InpFile, row: Row, known: dict[str, Choice]) -> Choice:
    if row.word(1) not in known:
        raise file.error(row, f"{quoted(' '.join(row.tokens))} needs one of {', '.join(known)}.")
    return known[row.word(1)]


def _read_option(file: InpFile, row: Row, options: Options) -> Row | None:
    """Note the option in `options`, or return its row for EPANET, or drop it."""
    text = " ".join(row.tokens).upper()
    if _NOT_NEEDED.match(text) or _NO_VALUE.fullmatch(text):
        return None
    for name, (spelling, kind) in _NUMBERS.items():
        if found := re.match(spelling, text):
            value = number_at(file, row, len(found[0].split()), name.lower(), kind)
            return Row(row.line, [*name.split(), repr(value)])
    if text.startswith("PATT") and row.word(1):
        return _default_pattern(file, row)
    if text.startswith("UNIT"):
        options.flow_unit = _choice(file, row, _FLOW_UNITS)
    elif text.startswith("HEADL"):
        options.law = _choice(file, row, _LAWS)
    elif text.startswith("PRES"):
        options.pressure_unit = _choice(file, row, _PRESSURE_UNITS)
    elif re.match(r"DEMA\S* MODEL", text):
        if row.word(2) != "DDA":
            file.warn(row, "pressure-driven demand (PDA) is not used: a design must meet the full demands.")
    else:
        _note_unknown_option(file, row)
    return None


def _default_pattern(file: InpFile, row: Row) -> Row:
    patterns = {each.tokens[0] for each in file.sections["PATTERNS"]}
    if row.tokens[1] not in patterns and row.tokens[1] != "1":  # EPANET writes 1 whether it exists or not
        file.warn(row, f"the default pattern {quoted(row.tokens[1])} is not defined, so none is used.")
    return Row(row.line, ["PATTERN", row.tokens[1]])


def _note_unknown_option(file: InpFile, row: Row) -> None:
    name = " ".join(row.tokens[:-1] or row.tokens)
    if meant := nearest(name, (*_NAMES, *_NUMBERS), 0.7):
        meant = _NAMES.get(meant, meant).title()
        raise file.error(row, f"there is no option {quoted(name)}. Did you mean {meant!r}?")
    file.warn(row, f"EPANET has no option {quoted(name)}, so it is ignored.")
