"""Tidying the rows that define nodes, links, demands, patterns and curves."""

from wdnd_hpc.errors import InputError
from wdnd_hpc.model import HeadLossLaw
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.inp.fields import LAYOUTS, NOT_NEGATIVE, Layout, check_row, number_at
from wdnd_hpc.read.inp.rows import LINK_SECTIONS, NODE_SECTIONS, InpFile, Row
from wdnd_hpc.read.numbers import PLAIN
from wdnd_hpc.text.messages import quoted, some

PIPE_DIAMETER, PIPE_ROUGHNESS = 4, 5
"""Places in a row of [PIPES]."""
PLACEHOLDER = "0.0001"
"""Stands for a diameter of zero, which EPANET refuses."""
SMOOTH = "1e-09"
"""Stands for a Darcy-Weisbach roughness of zero."""

_STATUSES = ("OPEN", "CLOSED", "CV")
_VALVE_TYPES = ("PRV", "PSV", "PBV", "FCV", "TCV", "GPV")
_MULTIPLIERS_IN_A_ROW = 24
_MOST_TOKENS = 40


def tidy_parts(file: InpFile, law: HeadLossLaw) -> None:
    _refuse_repeated_ids(file, NODE_SECTIONS)
    _refuse_repeated_ids(file, LINK_SECTIONS)
    for row in file.sections["PIPES"]:
        if row.word(6).startswith(_STATUSES):  # the minor loss may be left out
            row.tokens.insert(6, "0")
    for section in LAYOUTS:
        for row in file.sections[section]:
            check_row(file, row, _layout(section, row))
    for row in file.sections["PIPES"]:
        _tidy_pipe(file, row, law)
    for row in file.sections["PUMPS"]:
        _check_pump(file, row)
    for row in file.sections["VALVES"]:
        _check_valve(file, row)
    _tidy_patterns(file)
    _check_connections(file)
    _note_unmodelled_sections(file)


def _layout(section: str, row: Row) -> Layout:
    """EPANET tells a reservoir from a tank by the length of its row: version 1 listed them together."""
    if section in ("RESERVOIRS", "TANKS") and len(row.tokens) not in (4, 5):
        return LAYOUTS["RESERVOIRS" if len(row.tokens) < 4 else "TANKS"]
    return LAYOUTS[section]


def refuse_too_few_or_many(file: InpFile) -> None:
    needs = {"junctions": ["JUNCTIONS"], "reservoir or tank": ["RESERVOIRS", "TANKS"], "pipes": ["PIPES"]}
    for what, sections in needs.items():
        if not file.rows(*sections):
            raise InputError(
                f"{file.name} has no {what}. An EPANET input file lists them under [{sections[0]}]."
            )
    ceilings.refuse_above(ceilings.NODES, len(file.rows(*NODE_SECTIONS)), "nodes", file.name)
    ceilings.refuse_above(ceilings.LINKS, len(file.rows(*LINK_SECTIONS)), "pipes and other links", file.name)
    for section, ceiling in (("PATTERNS", ceilings.PATTERNS), ("CURVES", ceilings.CURVES)):
        count = len({row.tokens[0] for row in file.sections[section]})
        ceilings.refuse_above(ceiling, count, section.lower(), file.name)


def _refuse_repeated_ids(file: InpFile, sections: tuple[str, ...]) -> None:
    seen: dict[str, Row] = {}
    for section in sections:
        for row in file.sections[section]:
            if (other := seen.setdefault(row.tokens[0], row)) is not row:
                first, second = (other, row) if other.line < row.line else (row, other)
                raise file.error(
                    second,
                    f"{section.lower()[:-1]} {row.tokens[0]} is defined twice (first on line {first.line}). "
                    "Give one of them another ID.",
                )


def _tidy_pipe(file: InpFile, row: Row, law: HeadLossLaw) -> None:
    pipe = row.tokens[0]
    if row.word(7) and not row.word(7).startswith(_STATUSES):
        raise file.error(
            row, f"the status of pipe {pipe} is {quoted(row.tokens[7])}. Use Open, Closed or CV."
        )
    if float(row.tokens[PIPE_DIAMETER]) < float(PLACEHOLDER):
        row.tokens[PIPE_DIAMETER] = PLACEHOLDER
    if float(row.tokens[PIPE_ROUGHNESS]) == 0:
        if law is not HeadLossLaw.DARCY_WEISBACH:
            raise file.error(row, f"the roughness of pipe {pipe} is 0, but must be more than zero.")
        row.tokens[PIPE_ROUGHNESS] = SMOOTH


def _check_pump(file: InpFile, row: Row) -> None:
    if row.word(5) and row.tokens[-1].upper() in ("SPEED", "PATTERN") and len(row.tokens) % 2 == 0:
        row.tokens.pop()  # a keyword that an exporter wrote with no value
    pump, settings = row.tokens[0], row.tokens[3:]
    if settings and PLAIN.fullmatch(settings[0]):  # EPANET 1: a power, or the points of a curve
        if len(settings) not in (1, 2, 5, 6):
            raise file.error(row, f"pump {pump} needs a power, or one or three points of its curve.")
        for place in range(3, len(row.tokens)):
            number_at(file, row, place, f"a setting of pump {pump}", NOT_NEGATIVE)
        row.tokens[3:] = _with_keywords(file, row)
        return
    if not settings or len(settings) % 2 or len(settings) > 8:
        raise file.error(row, f"pump {pump} needs two nodes, then HEAD and a curve, or POWER and a number.")
    for place in range(3, len(row.tokens), 2):
        if row.word(place).startswith(("POWE", "SPEE")):
            number_at(file, row, place + 1, f"the {row.tokens[place].lower()} of pump {pump}", NOT_NEGATIVE)


def _with_keywords(file: InpFile, row: Row) -> list[str]:
    """The settings of a pump that is written as in EPANET 1, which 2.3 no longer reads."""
    numbers, curve = row.tokens[3:], f"of pump {row.tokens[0]}"
    if len(numbers) == 1:
        return ["POWER", *numbers]
    heads_and_flows = numbers if len(numbers) == 2 else [numbers[0], "0", *numbers[1:5]]
    points = zip(heads_and_flows[1::2], heads_and_flows[::2], strict=True)
    file.sections["CURVES"] += [Row(row.line, [curve, flow, head]) for flow, head in points]
    return ["HEAD", curve]


def _check_valve(file: InpFile, row: Row) -> None:
    valve, kind = row.tokens[0], row.word(4)
    if kind not in _VALVE_TYPES:
        advice = "Use a TCV in its place" if kind == "PCV" else f"Use one of {', '.join(_VALVE_TYPES)}"
        raise file.error(row, f"valve {valve} is of type {quoted(kind)}, which EPANET 2.2 lacks. {advice}.")
    if kind != "GPV":
        number_at(file, row, 5, f"the setting of valve {valve}")


def _tidy_patterns(file: InpFile) -> None:
    rows, tidied = file.sections["PATTERNS"], []
    filled = {row.tokens[0] for row in rows if len(row.tokens) > 1}
    for row in rows:
        pattern = row.tokens[0]
        if pattern not in filled:
            row.tokens.append("1")
        if len(row.tokens) > _MOST_TOKENS:
            file.warn(
                row, "all its multipliers are used here, but EPANET reads only 39 a row. Split it.", "long"
            )
        for place in range(1, len(row.tokens)):
            number_at(file, row, place, f"a multiplier of pattern {pattern}")
        for first in range(1, len(row.tokens), _MULTIPLIERS_IN_A_ROW):
            tidied.append(Row(row.line, [pattern, *row.tokens[first : first + _MULTIPLIERS_IN_A_ROW]]))
    file.sections["PATTERNS"] = tidied


def _check_connections(file: InpFile) -> None:
    nodes = {row.tokens[0] for row in file.rows(*NODE_SECTIONS)}
    for section in LINK_SECTIONS:
        for row in file.sections[section]:
            link, start, end = row.tokens[:3]
            subject = f"{section.lower()[:-1]} {link}"
            for node in (start, end):
                if node not in nodes:
                    raise file.error(
                        row, f"{subject} joins node {node}, which is not defined. Add or rename it."
                    )
            if start == end:
                raise file.error(row, f"{subject} starts and ends at node {start}. Mend or remove it.")
    linked = {node for row in file.rows(*LINK_SECTIONS) for node in row.tokens[1:3]}
    if alone := [row for row in file.sections["JUNCTIONS"] if row.tokens[0] not in linked]:
        names = some([row.tokens[0] for row in alone])
        raise file.error(alone[0], f"no pipe reaches junction {names}. Connect or remove it.")


def _note_unmodelled_sections(file: InpFile) -> None:
    for row in file.sections["LEAKAGE"]:
        if any(not PLAIN.fullmatch(token) or float(token) for token in row.tokens[1:]):
            raise file.error(
                row,
                "[LEAKAGE] makes pipes leak, which EPANET 2.2 cannot model. "
                "Remove its rows, or state the leaks as demands or emitters.",
            )
    if rows := file.sections["ROUGHNESS"]:
        file.warn(rows[0], "[ROUGHNESS] is ignored, as EPANET 2 ignores it. Roughness comes from [PIPES].")
