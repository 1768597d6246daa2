"""Tidying what opens, closes and sets links: [STATUS], [CONTROLS] and [RULES]."""

import re
from typing import Any

from wdnd_hpc.read.inp.fields import NOT_NEGATIVE, number_at
from wdnd_hpc.read.inp.rows import LINK_SECTIONS, InpFile, Row
from wdnd_hpc.read.inp.times import time_from
from wdnd_hpc.text.clock import clock
from wdnd_hpc.text.messages import quoted

STATES = ("OPEN", "CLOSED", "ACTIVE")
_CLOCKS = ("TIME", "CLOCKTIME")


def tidy_operations(file: InpFile) -> None:
    links = {row.tokens[0] for row in file.rows(*LINK_SECTIONS)}
    statuses, controls = file.sections["STATUS"], file.sections["CONTROLS"]
    statuses[:] = [row for row in statuses if row.word(1) != "ACTIVE"]  # as a valve starts anyway
    for row in statuses:
        _check_status(file, row, links)
    statuses[:] = [each for row in statuses for each in _link_by_link(row, links)]
    controls[:] = [row for row in controls if row.tokens[-1].upper() != "DISABLED"]
    for row in controls:
        _tidy_control(file, row)
    file.sections["RULES"] = [row for rule in _rules(file) for row in _tidied_rule(file, rule)]


def _check_setting(file: InpFile, row: Row, place: int) -> None:
    if row.word(place) not in STATES:
        number_at(file, row, place, "the setting (if not Open or Closed)", NOT_NEGATIVE)


def _check_status(file: InpFile, row: Row, links: set[str]) -> None:
    is_range = len(row.tokens) == 3 and (row.tokens[1] in links or row.tokens[1].isdigit())
    if len(row.tokens) != 2 and not is_range:
        raise file.error(row, "a row of [STATUS] is the ID of a link, then Open, Closed or a setting.")
    _check_setting(file, row, len(row.tokens) - 1)


def _leading_number(text: str) -> int:
    return int(found[0]) if (found := re.match(r"[0-9]{1,18}", text)) else 0


def _link_by_link(row: Row, links: set[str]) -> list[Row]:
    """A status may be given to a range of IDs: by number if both ends are numbers, else by spelling."""
    if len(row.tokens) == 2:
        return [row]
    first, last, status = row.tokens
    key: Any = _leading_number if _leading_number(first) and _leading_number(last) else str
    return [Row(row.line, [link, status]) for link in sorted(links) if key(first) <= key(link) <= key(last)]


def _tidy_time(file: InpFile, row: Row, place: int) -> None:
    row.tokens[place:] = [clock(time_from(file, row, place))]


def _tidy_control(file: InpFile, row: Row) -> None:
    if row.word(4) in _CLOCKS:
        _tidy_time(file, row, 5)
    elif len(row.tokens) >= 8 and row.word(6) in ("ABOVE", "BELOW"):
        number_at(file, row, 7, "the level or pressure")
        del row.tokens[8:]
    else:
        raise file.error(
            row,
            "a control reads LINK id setting IF NODE id ABOVE|BELOW value, or LINK id setting AT TIME time.",
        )
    _check_setting(file, row, 2)


def _rules(file: InpFile) -> list[list[Row]]:
    rules: list[list[Row]] = []
    for row in file.sections["RULES"]:
        if row.word(0) == "RULE":
            rules.append([])
        elif not rules:
            raise file.error(row, "a rule starts with RULE and its name.")
        rules[-1].append(row)
    return rules


def _tidied_rule(file: InpFile, rule: list[Row]) -> list[Row]:
    keywords = [row.word(0) for row in rule]
    if "DISABLED" in keywords:
        return []
    if keywords[1:2] != ["IF"] or "THEN" not in keywords:
        raise file.error(
            rule[0], "a rule needs a line that starts with IF, and then one that starts with THEN."
        )
    rule[0].tokens[1:] = [" ".join(rule[0].tokens[1:]) or "unnamed"]
    for row in rule[1:]:
        _tidy_clause(file, row)
    return rule


def _tidy_clause(file: InpFile, row: Row) -> None:
    length = 2 if row.word(0) == "PRIORITY" else 5 if row.word(1) == "SYSTEM" else 6
    if row.word(1) == "SYSTEM" and row.word(2) in _CLOCKS:
        _tidy_time(file, row, 4)
    elif len(row.tokens) != length or row.word(0) not in ("IF", "AND", "OR", "THEN", "ELSE", "PRIORITY"):
        raise file.error(
            row, f"{quoted(' '.join(row.tokens))} is not a clause of a rule, such as IF TANK T LEVEL ABOVE 5."
        )
    elif row.word(length - 1) not in STATES:
        number_at(file, row, length - 1, "the value")
