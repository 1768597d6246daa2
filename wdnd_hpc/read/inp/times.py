"""Tidying [TIMES], and the ways to write a time."""

import re

from wdnd_hpc.read import ceilings
from wdnd_hpc.read.inp.rows import InpFile, Row
from wdnd_hpc.text.clock import DAY, HOUR, clock
from wdnd_hpc.text.messages import quoted

_LONGEST = 50 * 365 * DAY  # fits EPANET's 32-bit clock on Windows
_UNITS = {"S(EC.*)?": 1, "M(IN.*)?": 60, "H(OU.*|RS?)?": HOUR, "D(AY.*)?": DAY}
_TIME = re.compile(r"(\d+\.?\d*|\.\d+)(?::(\d+\.?\d*))?(?::(\d+\.?\d*))? ?([A-Z.]*)", re.ASCII)
_SETTINGS = {
    "DURATION": "DURA",
    "HYDRAULIC TIMESTEP": "HYDR",
    "PATTERN TIMESTEP": r"PATT\S* (TIME|STEP)",
    "PATTERN START": r"PATT\S* STAR",
    "REPORT TIMESTEP": r"REPO\S* (TIME|STEP)",
    "RULE TIMESTEP": "RULE",
    "START CLOCKTIME": "STAR",
}
_NOT_HYDRAULIC = re.compile(r"QUAL|STAT|MINI|REPO\S* STAR")


def seconds_in(text: str) -> float | None:
    if not (found := _TIME.fullmatch(text)):
        return None
    first, minutes, seconds = (float(part or 0) for part in found.groups()[:3])
    total, unit = first * HOUR + minutes * 60 + seconds, found[4].replace(".", "")
    if unit in ("AM", "PM"):
        return total % (12 * HOUR) + (12 * HOUR if unit == "PM" else 0) if first < 13 else None
    size = next((size for spelling, size in _UNITS.items() if re.fullmatch(spelling, unit or "H")), None)
    if size == HOUR:
        return total
    return first * size if size and found[2] is None else None


def time_from(file: InpFile, row: Row, place: int) -> int:
    """The seconds in the time that fills a row from `place` on."""
    text = " ".join(row.tokens[place:])
    seconds = seconds_in(text.upper()) if len(text) < 50 else None
    if seconds is None:
        raise file.error(row, f"{quoted(text)} is not a time. Write it like 1.5, 1:30, 90 MIN or 1:30 PM.")
    if seconds > _LONGEST:
        raise file.error(row, f"{quoted(text)} is more than the 50 years allowed.")
    return int(seconds + 0.5)


def tidy_times(file: InpFile, step: int | None) -> None:
    """`step` stands in for the file's hydraulic step."""
    times: dict[str, int] = {}
    for row in file.sections["TIMES"]:
        text = " ".join(row.tokens).upper()
        setting = next((name for name, spelling in _SETTINGS.items() if re.match(spelling, text)), None)
        value = next((place for place, token in enumerate(row.tokens) if not token.isalpha()), None)
        if setting in ("START CLOCKTIME", "RULE TIMESTEP") and not (
            file.sections["CONTROLS"] or file.sections["RULES"]
        ):
            continue
        if setting and value is None:
            raise file.error(
                row, f"{quoted(' '.join(row.tokens))} states no time. Add one, or remove the line."
            )
        if setting:
            times[setting] = time_from(file, row, value or len(row.tokens) - 1)
        elif value is None and not _NOT_HYDRAULIC.match(text):
            file.warn(row, f"{quoted(' '.join(row.tokens))} is not a setting of [TIMES], so it is ignored.")
        elif not _NOT_HYDRAULIC.match(text):
            raise file.error(
                row, f"{quoted(' '.join(row.tokens))} is none of {', '.join(_SETTINGS).title()}. Mend it."
            )
    if step:
        times["HYDRAULIC TIMESTEP"] = step
    _bound_steps(file, times)
    file.sections["TIMES"] = [Row(0, [*name.split(), clock(seconds)]) for name, seconds in times.items()]


def _bound_steps(file: InpFile, times: dict[str, int]) -> None:
    pattern_step = times.get("PATTERN TIMESTEP") or HOUR
    report_step = times.get("REPORT TIMESTEP", HOUR) or pattern_step
    step = min(times.get("HYDRAULIC TIMESTEP") or HOUR, pattern_step, report_step)
    duration, advice = times.get("DURATION", 0), "Shorten its duration, or lengthen its time steps."
    ceilings.refuse_above(ceilings.PERIODS, duration // step + 1, "periods", file.name, advice)
    # EPANET's default is a tenth of a step, and it divides by zero where that is under a second.
    rule_step = times["RULE TIMESTEP"] = times.get("RULE TIMESTEP") or max(1, step // 10)
    if file.sections["RULES"]:
        ceilings.refuse_above(ceilings.RULE_CHECKS, duration // rule_step, "rule steps", file.name, advice)
