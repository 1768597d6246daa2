"""The columns that describe a pipe in a catalogue or a design, and the units that their titles state."""

import re

import numpy as np

from wdnd_hpc.epanet.units import FOOT, INCH
from wdnd_hpc.model import Bools, Floats, HeadLossLaw
from wdnd_hpc.read.tables.columns import Column
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.text.messages import quoted, warn

_METRE, _FOOT = "m|meters?|metres?|metros?|lm|ml", "ft|foot|feet|lf"
_LENGTHS = {
    r"mm|millimet\w+": 0.001,
    r"cm|centimet\w+": 0.01,
    "inch|inches|in$": INCH,
    "millifeet|millifoot|mft": FOOT / 1000,
    _METRE: 1.0,
    _FOOT: FOOT,
}
_PER_LENGTH = {
    f"per (?:linear |lineal |lin |running )?(?:{_METRE})|(?<!\\d )(?:{_METRE})$": 1.0,
    f"per (?:linear |lineal |lin |running )?(?:{_FOOT})|(?<!\\d )(?:{_FOOT})$": FOOT,
    r"per (?:km|kilomet\w+)": 1000.0,
}
_CURRENCY = r"(?:[$€£¥₹₽]|EUR|USD|GBP|CHF)"
_SCALED_CURRENCY = re.compile(rf"\b[kKM] ?{_CURRENCY}|[$€£¥₹₽](?:[kKM]\b|'?000)")
_USUAL_ROUGHNESS = {
    HeadLossLaw.HAZEN_WILLIAMS: (30, 200, "a Hazen-Williams C, about 80 to 150"),
    HeadLossLaw.DARCY_WEISBACH: (0, 0.02, "a Darcy-Weisbach height, about 0.001 to 3 mm"),
    HeadLossLaw.CHEZY_MANNING: (0.005, 0.05, "a Manning n, about 0.009 to 0.02"),
}
_DIAMETER_RANGE = (0.001, 20.0)
_USUAL_DIAMETERS = (0.005, 5.0)
_SMOOTH = 1e-12


def is_diameter(column: Column) -> bool:
    named = column.says(r"diam\w*|dia|dn|size|bore|\w*durchmesser") or bool(
        re.fullmatch(r"[ido]?d ([cm]?m|in|inch|inches|ft)|d", column.words)
    )
    return named and not is_cost(column)


def is_cost(column: Column) -> bool:
    named = column.says(r"(unit)?(cost|price)s?|prix|cout|preis|kosten|precio|costo|coste|custo|preco|prezzo")
    is_money = column.says("rate") or bool(re.search(_CURRENCY, column.title + column.label))
    return named or (is_money and column.unit(_PER_LENGTH) is not None)


def _is_roughness(column: Column) -> bool:
    named = column.says(r"ro?ug\w*|rauh\w*|hazen|c?h ?w|manning|epsilon|c (factor|value|coef\w*)")
    return named or column.words in ("c", "n", "k", "ks", "k mm", "ks mm", "e mm", "coefficient")


def _refuse(table: Table, column: Column, wrong: Bools, rule: str) -> None:
    if wrong.any():
        record = table.records[int(wrong.argmax())]
        raise table.error(record, f"{quoted(column.title)} is {record.cell(column.place)}, but {rule}.")


def _diameter_unit(column: Column) -> float | None:
    return column.unit(_LENGTHS) or (0.001 if column.says("dn") else None)


def _diameter_column(table: Table) -> Column:
    return table.one(
        is_diameter,
        lambda each: each.says(r"inner|inside|internal|interior|int|id|bore|innen\w*"),
        lambda each: _diameter_unit(each) is not None,
        lambda each: each.says("mm"),
    )


def read_diameters(table: Table) -> Floats:
    """Metres."""
    column = _diameter_column(table)
    if (unit := _diameter_unit(column)) is None:
        raise table.error(
            table.header,
            f"the unit of {quoted(column.title)} is ambiguous. Call it diameter_mm or diameter_inches.",
        )
    if column.says("outer|outside|external|od"):
        warn(f"{table.path}: {quoted(column.title)} is used as the bore. Give inner diameters if it is not.")
    diameter = np.round(np.array(table.numbers(column)) * unit, 12)
    smallest, largest = _DIAMETER_RANGE
    _refuse(table, column, (diameter < smallest) | (diameter > largest), "must be from 1 mm to 20 m")
    smallest, largest = _USUAL_DIAMETERS
    if (odd := (diameter < smallest) | (diameter > largest)).any():
        record, millimetres = table.records[int(odd.argmax())], diameter[odd][0] * 1000
        warn(
            f"{table.path}, line {record.line}: a diameter of {millimetres:g} mm is unusual. Check its unit."
        )
    return diameter


def read_costs(table: Table) -> Floats:
    """For a metre."""
    column = table.one(is_cost, lambda each: each.unit(_PER_LENGTH) is not None)
    if (unit := column.unit(_PER_LENGTH)) is None:
        raise table.error(
            table.header,
            f"the unit of {quoted(column.title)} is ambiguous. Call it cost_per_m or cost_per_ft.",
        )
    if _SCALED_CURRENCY.search(column.title) or column.says(r"thousands?|millions?|per (m|ft) [23]"):
        raise table.error(
            table.header,
            f"{quoted(column.title)} is not a plain price for a length. Give cost_per_m or cost_per_ft.",
        )
    cost = np.array(table.numbers(column)) / unit
    _refuse(table, column, cost < 0, "cannot be negative")
    return cost


def read_roughness(table: Table, law: HeadLossLaw) -> Floats | None:
    """In the units of `Catalogue.roughness`, or None where the table gives none."""
    column = table.find(_is_roughness)
    if column is None or not any(table.texts(column)):
        return None
    roughness = np.array(table.numbers(column))
    if law is HeadLossLaw.DARCY_WEISBACH:
        _refuse(table, column, roughness < 0, "cannot be negative")
        roughness = np.maximum(roughness * _height_unit(table, column), _SMOOTH)
    _refuse(table, column, roughness <= 0, "must be more than zero")
    if (odd := unsuitable_roughness(roughness, law)) is not None:
        record = table.records[odd]
        warn(f"{table.path}, line {record.line}: {roughness_doubt(record.cell(column.place), law)}")
    return roughness


def _height_unit(table: Table, column: Column) -> float:
    if unit := column.unit(_LENGTHS):
        return unit
    if _diameter_unit(_diameter_column(table)) in (INCH, FOOT):
        raise table.error(
            table.header,
            f"the unit of {quoted(column.title)} is ambiguous. Call it roughness_mm or roughness_millifeet.",
        )
    return 0.001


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
