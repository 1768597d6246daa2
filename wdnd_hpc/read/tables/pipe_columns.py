"""The titles of the columns that describe a pipe in a catalogue or a design, and its roughness."""

import re

import numpy as np

from wdnd_hpc.model import Floats, HeadLossLaw
from wdnd_hpc.read.tables.columns import Column, without
from wdnd_hpc.read.tables.stated_units import accept, ambiguous_unit, find_units, warn_of_other_units
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.read.tables.units import CURRENCY, DIAMETER, FEET, INCHES, MILLIMETRES, PRICE, ROUGHNESS, Unit

_USUAL_ROUGHNESS = {
    HeadLossLaw.HAZEN_WILLIAMS: (30, 200, "a Hazen-Williams C, about 80 to 150"),
    HeadLossLaw.DARCY_WEISBACH: (0, 0.02, "a Darcy-Weisbach height, about 0.001 to 3 mm"),
    HeadLossLaw.CHEZY_MANNING: (0.005, 0.05, "a Manning n, about 0.009 to 0.02"),
}
_SMOOTH = 1e-12

_DIAMETER = r"diam\w*|dia|dn|nb|nps|size|bore|\w*durchmesser|\w+diameter|\w*weite"
_INNER = (
    r"inner\w*|inside|intern[aeo]\w*|interi\w+|int|inn|innen\w*|binnen\w*|inwendig\w*|indre|lichte|clear"
    r"|hydraulic|i (?:per )?d|d ?i|dint|dinner|diameter i|d in(?= \w)"
)
_OUTER = (
    r"outer\w*|outside|extern\w*|exteri\w+|ext|out|aussen\w*|buiten\w*|uitwendig\w*|ytre|o (?:per )?d|od"
    r"|dext|dout|^d ?[aeo](?=$| (?:in )?(?:[cm]?m|inch|in)$)|diameter [aeo](?=$| [cm]?m$)"
)
_QUALIFIER = (
    r"d|pipe|min\w*|max\w*|mean|average|avg|approx\w*|actual|nom\w*|in|per|s?dr [\d.,]+|old|new|existing"
)


def bare_title(column: Column) -> str:
    """The title's words less its unit of length."""
    words = column.words
    for found, _ in reversed(list(DIAMETER.find(words))):
        words = words[: found.start()] + words[found.end() :]
    return " ".join(words.split())


def is_diameter(column: Column) -> bool:
    bare = bare_title(column)
    has_unit = bare != column.words
    sides = f"{_INNER}|{_OUTER}|id" if has_unit else f"{_INNER}|{_OUTER}"
    is_a_side = column.says(sides) and not without(without(bare, sides), _QUALIFIER)
    return (column.says(_DIAMETER) or bare == "d" or is_a_side) and not is_cost(column)


def is_inner(column: Column) -> bool:
    """Of a column of diameters. A nominal bore is only a name, and DN/ID is one that is near the bore."""
    if column.says(_INNER) or (column.says("id") and bare_title(column) != column.words):
        return True
    return column.says("bore") and not column.says(r"nom\w*")


def is_outer(column: Column) -> bool:
    return column.says(_OUTER) and not is_inner(column)


def is_cost(column: Column) -> bool:
    named = column.says(PRICE.subject) and not column.says("rates?")
    named = named or column.says(r"costs?|prices?")
    is_money = column.says("rate") or bool(re.search(CURRENCY, column.title + column.label))
    is_a_rate = bool(re.fullmatch(r"(unit )?rate( [a-z]{2,3})?", column.words))
    return named or is_a_rate or (is_money and bool(PRICE.named_in(with_implied_per(column).words)))


def with_implied_per(column: Column) -> Column:
    """The column with "cost_m" spelt as "cost per m"."""
    if column.says("per") or PRICE.named_in(column.words):
        return column
    return column._replace(
        words=re.sub(r"(?<!\d )\b(m|met(?:er|re|ro)s?|l[mf]|ml|ft|foot|feet)$", r"per \1", column.words)
    )


def _is_roughness(column: Column) -> bool:
    named = column.says(r"ro?ug\w*|rauh\w*|hazen|c?h ?w|manning|epsilon|c (factor|value|coef\w*)")
    return named or column.words in ("c", "n", "k", "ks", "k mm", "ks mm", "e mm", "coefficient")


def read_roughness(table: Table, law: HeadLossLaw, diameter_unit: Unit = MILLIMETRES) -> Floats | None:
    """In the units of `Catalogue.roughness`, or None where the table gives none."""
    column = table.find(lambda each: _is_roughness(each) and each not in table.meanings)
    if column is None or not table.is_filled(column):
        return None
    roughness = np.array(table.numbers(column))
    if law is HeadLossLaw.DARCY_WEISBACH:
        table.refuse(column, roughness < 0, "cannot be negative")
        roughness = np.maximum(roughness * _height_units(table, column, diameter_unit), _SMOOTH)
    else:
        table.meanings[column] = (
            "the Hazen-Williams C" if law is HeadLossLaw.HAZEN_WILLIAMS else "Manning's n"
        )
    table.refuse(column, roughness <= 0, "must be more than zero")
    if (odd := unsuitable_roughness(roughness, law)) is not None:
        record = table.records[odd]
        table.warn(record, roughness_doubt(record.cell(column.place), law))
    return roughness


def _height_units(table: Table, column: Column, diameter_unit: Unit) -> Floats:
    units = find_units(table, column, ROUGHNESS, None if diameter_unit in (INCHES, FEET) else MILLIMETRES)
    if units is None:
        raise ambiguous_unit(table, column, ROUGHNESS)
    accept(table, column, ROUGHNESS, units, "the roughness")
    warn_of_other_units(table, column, ROUGHNESS, units)
    return units.sizes


def unsuitable_roughness(roughness: Floats, law: HeadLossLaw) -> int | None:
    """The place of the first value that seems meant for another head-loss law."""
    least, most, _ = _USUAL_ROUGHNESS[law]
    odd = (roughness < least) | (roughness > most)
    return int(odd.argmax()) if odd.any() else None


def roughness_doubt(value: str, law: HeadLossLaw) -> str:
    return (
        f"a roughness of {value} does not suit the network's head-loss law, which takes "
        f"{_USUAL_ROUGHNESS[law][2]}."
    )
