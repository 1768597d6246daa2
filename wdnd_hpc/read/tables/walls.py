"""From an outer diameter to the bore, by the wall's thickness or by the SDR, their ratio."""

import re

import numpy as np

from wdnd_hpc.model import Floats
from wdnd_hpc.read.tables.columns import Column
from wdnd_hpc.read.tables.pipe_columns import bare_title, is_cost, is_diameter
from wdnd_hpc.read.tables.rows import Record
from wdnd_hpc.read.tables.stated_units import Units, accept, find_units
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.read.tables.units import WALL
from wdnd_hpc.text.messages import quoted

_SDR = re.compile(r"(?<![a-z])S?DR[ -]?(\d{1,2}(?:[.,]\d{1,2})?)(?!\d)", re.IGNORECASE)
_RATIOS = (3.0, 200.0)
"""Of outer diameter to wall. Real pipes lie well within."""
_LAYER = r"lining|liner|coating|insulation"


def wall_columns(table: Table) -> list[Column]:
    return [each for each in table.unread() if _is_wall(table, each) and table.has_numbers(each)]


def _is_wall(table: Table, column: Column) -> bool:
    if is_cost(column) or is_diameter(column) or column.says(rf"ro?ug\w*|kg|lbs?|{_LAYER}"):
        return False
    if column.words == "e mm":  # also a roughness, but that is not millimetres high on every pipe
        return table.has_numbers(column) and min(table.numbers(column, {"": 2})) >= 1.5
    named = column.says(r"wall|thick\w*|thk|wand\w*|epaisseur|espes\w+|spessore")
    return named or bool(re.fullmatch(r"(e|en|s|t|wt|w t)( min| n)?|emin", bare_title(column)))


def _sdr_column(table: Table) -> Column | None:
    titled = (each for each in table.unread() if re.fullmatch(r"(s?dr ?)+|.*dimension ratio.*", each.words))
    return next(filter(table.has_numbers, titled), None)


def _ratios_in(text: str) -> set[float]:
    return {float(each.replace(",", ".")) for each in _SDR.findall(text)}


def _written_ratios(table: Table) -> Floats:
    """Each row's SDR: in its own cells, else in the heading above it, else the only one in the notes."""
    headings = [
        (each.line, found) for each in (*table.notes, table.header) if (found := _ratios_in(each.text))
    ]
    headings.sort(key=lambda heading: heading[0])
    everywhere = {ratio for _, found in headings for ratio in found}

    def ratios_of(record: Record) -> set[float]:
        above = (found for line, found in reversed(headings) if line < record.line)
        return _ratios_in(record.text) or next(above, everywhere)

    rows = [ratios_of(record) for record in table.records]
    for record, found in zip(table.records, rows, strict=True):
        if len(found) != 1:
            raise table.error(
                record, "the SDR of this row is not clear. Add a column SDR, or inner_diameter_mm."
            )
    return np.array([min(found) for found in rows])


def gives_walls(table: Table) -> bool:
    rows = (*table.notes, table.header, *table.records)
    return bool(wall_columns(table) or _sdr_column(table)) or any(_SDR.search(each.text) for each in rows)


def bores(table: Table, outer: Column, diameter: Floats, units: Units) -> Floats:
    """The outer diameter less two walls, where the table `gives_walls`."""
    walls = wall_columns(table)
    if column := table.find(lambda each: each in walls):
        wall_units = find_units(table, column, WALL) or Units(units.rows, "as the diameter")
        accept(table, column, WALL, wall_units, "the wall")
        wall = np.array(table.numbers(column)) * wall_units.sizes
    elif column := _sdr_column(table):
        table.meanings[column] = "the ratio of diameter to wall"
        wall = diameter / np.maximum(table.numbers(column), 1)
    else:
        table.meanings[outer] += ", less two walls by the SDR named"
        column, wall = outer, diameter / np.maximum(_written_ratios(table), 1)
    is_odd = (wall * _RATIOS[0] > diameter) | (wall * _RATIOS[1] < diameter)
    table.refuse(column, is_odd, "the wall must come to between 1/200 and 1/3 of the outer diameter")
    for layer in table.unread():
        if layer.says("lining|liner") and table.has_numbers(layer):
            table.warn(table.header, f"{quoted(layer.title)} is not taken off the bore. Add it to the wall.")
    return diameter - 2 * wall


def sign_of_outer_sizes(table: Table, column: Column, *, in_names: bool) -> str | None:
    """What suggests that diameters which are not called outer are so, as the sizes of plastic pipes are."""
    if found := next(iter(wall_columns(table)), None) or _sdr_column(table):
        table.meanings[found] = ""
        return found.title
    for note in (*table.notes, table.header):
        if _SDR.search(note.text) or re.search(
            r"(?i)\b(outer|outside|external) (dia|size)|\bare OD\b", note.text
        ):
            return None if note is table.header and not _SDR.search(note.text) else note.text
    for record in table.records if in_names else ():
        size = re.escape(record.cell(column.place))
        for cell in record.cells:
            if _SDR.fullmatch(cell) or (
                _SDR.search(cell) and re.search(rf"(?<![\d.E]){size}(?![\d.])", cell)
            ):
                return cell
    return None
