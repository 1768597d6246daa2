"""The columns of each section, and the check that a row fills them."""

from enum import Enum
from typing import NamedTuple

from wdnd_hpc.read import ceilings
from wdnd_hpc.read.inp.rows import InpFile, Row
from wdnd_hpc.read.numbers import PLAIN, plain_digits
from wdnd_hpc.text.messages import quoted


class Kind(Enum):
    TEXT = "text"
    NUMBER = "a number"
    NOT_NEGATIVE = "zero or more"
    POSITIVE = "more than zero"


TEXT, NUMBER, NOT_NEGATIVE, POSITIVE = Kind


class Layout(NamedTuple):
    noun: str
    required: int
    """How many columns a row must have, its ID included."""
    columns: dict[str, Kind]
    """Those after the ID."""


_ENDS = {"start node": TEXT, "end node": TEXT}
_LEVELS = dict.fromkeys(("initial level", "minimum level", "maximum level", "diameter"), NOT_NEGATIVE)
_PIPE = {"length": POSITIVE, "diameter": NOT_NEGATIVE, "roughness": NOT_NEGATIVE, "minor loss": NOT_NEGATIVE}
_VALVE = {"diameter": POSITIVE, "type": TEXT, "setting": TEXT, "minor loss": NOT_NEGATIVE, "curve": TEXT}
_TANK = {"minimum volume": NOT_NEGATIVE, "volume curve": TEXT, "overflow": TEXT}
LAYOUTS = {
    "JUNCTIONS": Layout("junction", 1, {"elevation": NUMBER, "demand": NUMBER, "pattern": TEXT}),
    "RESERVOIRS": Layout("reservoir", 2, {"head": NUMBER, "pattern": TEXT}),
    "TANKS": Layout("tank", 6, {"elevation": NUMBER, **_LEVELS, **_TANK}),
    "PIPES": Layout("pipe", 6, {**_ENDS, **_PIPE, "status": TEXT}),
    "VALVES": Layout("valve", 6, {**_ENDS, **_VALVE}),
    "DEMANDS": Layout("junction", 2, {"demand": NUMBER, "pattern": TEXT, "category": TEXT}),
    "EMITTERS": Layout("emitter", 2, {"coefficient": NOT_NEGATIVE}),
    "CURVES": Layout("curve", 3, {"x value": NUMBER, "y value": NUMBER, "type": TEXT}),
}


def number_at(file: InpFile, row: Row, place: int, what: str, kind: Kind = NUMBER) -> float:
    """The number in a row, which is rewritten in its plainest form. `what` names it in messages."""
    token = plain_digits(row.tokens[place]) if place < len(row.tokens) else ""
    if not PLAIN.fullmatch(token):
        found = f"is {quoted(token)}, which is not a number" if token else "is missing"
        raise file.error(row, f"{what} {found}. Mend it, or start the line with ; if it is a comment.")
    value = float(token)
    if abs(value) > ceilings.MAGNITUDE:
        raise file.error(row, f"{what} is {quoted(token)}, which is too large to be meant.")
    if (kind is NOT_NEGATIVE and value < 0) or (kind is POSITIVE and value <= 0):
        raise file.error(row, f"{what} is {value:g}, but must be {kind.value}.")
    row.tokens[place] = repr(value)
    return value


def check_row(file: InpFile, row: Row, layout: Layout) -> None:
    """Refuse a row that is short, or has something else where a number belongs."""
    subject = f"{layout.noun} {row.tokens[0]}"
    for place, (column, kind) in zip(range(1, len(row.tokens)), layout.columns.items(), strict=False):
        if kind is not TEXT:
            number_at(file, row, place, f"the {column} of {subject}", kind)
    if len(row.tokens) < layout.required:
        needed = ", ".join(list(layout.columns)[: layout.required - 1])
        raise file.error(row, f"the row of {subject} is too short. After its ID it needs: {needed}.")
    if spare := row.tokens[len(layout.columns) + 1 :]:
        file.warn(
            row, f"text after the last column is ignored, such as {quoted(' '.join(spare))}.", layout.noun
        )
        del row.tokens[len(layout.columns) + 1 :]
