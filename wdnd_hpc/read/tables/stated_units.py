"""Finding a column's unit: in its title, in a column of units, or in a note."""

import math
from typing import NamedTuple

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Floats
from wdnd_hpc.read.tables.columns import Column, says, without
from wdnd_hpc.read.tables.layout import UNIT_TITLE
from wdnd_hpc.read.tables.notes import Remark, noted_units, units_in_ignored_cells
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.read.tables.units import (
    OTHER_LENGTHS,
    PRESSURE,
    PRICE,
    ROUGHNESS,
    WALL,
    Quantity,
    Unit,
    is_unit,
)
from wdnd_hpc.text.messages import quoted

_SAYS_NOTHING = rf"{UNIT_TITLE}|of|in|for|sold|sales?|scale|notes?|remarks?|comments?|\d+"
_KINDS = (
    r"p?min\w*",
    r"p?max\w*",
    r"inner|inside|internal|i ?d",
    r"outer|outside|external|o ?d",
    "nominal|dn",
)
_NO_VALUE = ("", "-", "none", "inf", "-inf")


class Units(NamedTuple):
    rows: list[Unit]
    origin: str = ""
    """Where they were found, if not in the title."""
    column: Column | None = None

    @property
    def sizes(self) -> Floats:
        return np.array([unit.size for unit in self.rows])

    def __str__(self) -> str:
        names = " or ".join(dict.fromkeys(unit.name for unit in self.rows))
        return f"{names} ({self.origin})" if self.origin else names


def ambiguous_unit(table: Table, column: Column, quantity: Quantity, reason: str = "") -> InputError:
    message = f"the unit of {quoted(column.title)} is ambiguous{reason}. {quantity.advice}"
    return table.error(table.header, message)


def find_units(table: Table, column: Column, quantity: Quantity, default: Unit | None = None) -> Units | None:
    """The unit of each row. `default` holds only where nothing in the table speaks against it."""
    titled = quantity.named_in(column.words)
    if len(titled) > 1 or any(math.isnan(unit.size) for unit in titled):
        raise ambiguous_unit(table, column, quantity)
    title = titled.pop() if titled else None
    if beside := _unit_column(table, column, quantity, title, default):
        return Units(_by_row(table, column, beside, quantity, title), f"from {_name(beside)}", beside)
    if title:
        return Units([title] * len(table.records))
    return _from_notes(table, column, quantity, default)


def accept(table: Table, column: Column, quantity: Quantity, units: Units, meaning: str) -> None:
    """Record what the column is read as."""
    table.meanings[column] = f"{meaning} {quantity.preposition} {units}"
    if units.column:
        table.meanings[units.column] = ""


def warn_of_other_units(
    table: Table, column: Column, quantity: Quantity, units: Units, also: list[Column] | None = None
) -> None:
    """Warn of the first note and the first ignored cell that name a unit other than the one used."""
    used = set(units.rows)
    notes = (each for each in noted_units(table, quantity) if each.unit not in used)
    cells = units_in_ignored_cells(table, quantity, also or [])
    for remarks in (notes, (each for row, each in cells if each.unit != units.rows[row])):
        if remark := next((each for each in remarks if not each.is_foreign), None):
            reading = f"{quoted(column.title)} is read {quantity.preposition} {units}"
            if remark.record in table.notes and is_unit(remark.record.cell(column.place)):
                raise table.error(remark.record, f"this row names another unit, but {reading}. Use one unit.")
            table.warn(remark.record, f"{quoted(remark.text)} is ignored, and {reading}. Check the unit.")


def _name(column: Column) -> str:
    return quoted(column.title) if column.title else f"column {column.place + 1}"


def _unit_column(
    table: Table, column: Column, quantity: Quantity, title: Unit | None, default: Unit | None
) -> Column | None:
    own = [each for each in table.unit_columns if _is_titled_for(each, column, quantity)]
    found = own or [
        each
        for each in table.unit_columns
        if not without(each.words, _SAYS_NOTHING)
        and _may_serve(table, each, column, quantity, title, default)
    ]
    if len(found) > 1:
        found = [each for each in found if each.place == column.place + 1]
        if not found:
            raise ambiguous_unit(table, column, quantity, ", as several columns hold units")
    return found[0] if found else None


def _is_titled_for(units: Column, column: Column, quantity: Quantity) -> bool:
    return units.says(quantity.subject) and all(column.says(kind) for kind in _KINDS if units.says(kind))


def _may_serve(
    table: Table, units: Column, column: Column, quantity: Quantity, title: Unit | None, default: Unit | None
) -> bool:
    """Whether a column of units whose title does not say of what they are is of this column."""
    cells = set(table.texts(units))
    spelt = {unit for cell in cells if (unit := quantity.spelt_by(cell))}
    left = next((each.words for each in table.columns if each.place == units.place - 1), "")
    if quantity.is_minor and units.place != column.place + 1:
        return False
    has_other_lengths = any(each.says(f"{PRICE.subject}|{OTHER_LENGTHS}|per") for each in table.columns)
    if not spelt:  # units that are not known must not give way to a default
        is_ours = units.place == column.place + 1 or quantity is PRESSURE or not has_other_lengths
        return is_ours and title is None and default is not None and not any(map(is_unit, cells))
    if spelt <= set(quantity.unlikely) and has_other_lengths:
        return False
    if units.place == column.place + 1 or not any(map(WALL.spelt_by, cells)):
        return True
    if title:
        return not says(left, f"{OTHER_LENGTHS}|{WALL.subject}|{ROUGHNESS.subject}")
    if says(left, f"{OTHER_LENGTHS}|{ROUGHNESS.subject}") and spelt != {default}:
        raise ambiguous_unit(table, column, quantity, f", as {_name(units)} may be of the column before it")
    return True


def _by_row(
    table: Table, column: Column, units: Column, quantity: Quantity, title: Unit | None
) -> list[Unit]:
    cells = table.texts(units)
    spelt = {cell: quantity.spelt_by(cell) for cell in set(cells)}
    filler = title or next(filter(None, map(spelt.get, cells)), Unit("no unit", 1.0))
    rows = []
    for record, cell in zip(table.records, cells, strict=True):
        unit = spelt[cell]
        if record.cell(column.place).lower() in _NO_VALUE or (title and not unit and _is_silent(cell)):
            unit = filler
        elif unit is None or math.isnan(unit.size):
            found = f"is {quoted(cell)}, which is not a known unit of" if cell else "gives no unit for"
            raise table.error(record, f"{_name(units)} {found} {quoted(column.title)}. Mend it.")
        elif title and unit != title:
            raise table.error(
                record,
                f"{_name(units)} is {quoted(cell)}, against the title {quoted(column.title)}. Mend one.",
            )
        rows.append(unit)
    return rows


def _is_silent(cell: str) -> bool:
    """Whether a cell among units is empty, or names only a currency."""
    return len(cell) <= 1 or (len(cell) == 3 and cell.isupper() and cell not in ("PCS", "ATM", "TON"))


def _from_notes(table: Table, column: Column, quantity: Quantity, default: Unit | None) -> Units | None:
    remarks = [each for each in noted_units(table, quantity) if each.is_declared]
    if ours := [each for each in remarks if each.is_ours]:
        first, last = table.records[0].line, table.records[-1].line
        covers_all = any(not first < each.record.line < last for each in ours)
        for each in ours:
            if each.unit != ours[0].unit or math.isnan(each.unit.size) or not covers_all:
                raise _doubt(table, column, quantity, each)
        return Units([ours[0].unit] * len(table.records), f"from {table.source.row(ours[0].record)}")
    if default is None:
        return None
    for each in remarks:  # with elevations in feet, pressures are hardly in metres
        if each.unit != default and (quantity is PRESSURE or not each.is_foreign):
            raise _doubt(table, column, quantity, each)
    return Units([default] * len(table.records), "assumed")


def _doubt(table: Table, column: Column, quantity: Quantity, remark: Remark) -> InputError:
    reason = f", as {table.source.row(remark.record)} says {quoted(remark.text)}"
    return ambiguous_unit(table, column, quantity, reason)
