"""Telling the parts of a table apart: titles, units, data and notes."""

import re
from itertools import islice

from wdnd_hpc.errors import InputError
from wdnd_hpc.read.tables.columns import Column, without, words_of
from wdnd_hpc.read.tables.rows import Record, Source
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.read.tables.units import CURRENCY, SUBJECTS, is_unit

MOST_COLUMNS = 200
UNIT_TITLE = r"units?|uom|u (?:per )?m|\w*einheit|unites?|unidad\w*|unita|measure\w*|basis|per$"
_PER_LENGTH = r"\S{0,4} ?(?:/|per )(?:\d+ ?)?(?:m|ft|lf)"
_UNIT = rf"""(?i:[cm]?m|in\.?|inch(?:es)?|ft|feet|psi|[km]pa|bar|gpm|l/s|m[3³]/h|["″”]|{_PER_LENGTH})"""
_UNIT_CELL = re.compile(rf"[(\[]?(?:{_UNIT}|{CURRENCY}|-)[)\]]?")
_LABELLED = re.compile(rf"(DN|S?DR|[Øø⌀]|[A-Z]{{3}})? ?\W?\d[\d.,/' -]{{0,30}}?({_UNIT}|[A-Z]{{3}})?")
_NOTE = re.compile(r"#.*|\D*|(?=\D)(?=.* ).*[^\W\d]{3}.*", re.DOTALL)
_TOTAL = re.compile(r"(?:grand )?(?:total|sum|summe)s?:?", re.IGNORECASE)
_NOTE_OPENING = re.compile(r"#.*|(?:units?|notes?)(?::.*)?", re.IGNORECASE)
_SUBTITLE = r"inner|inside|internal|int|outer|outside|external|ext|nominal|[io] ?d|min\w*|max\w*"


def lay_out(
    source: Source, rows: list[Record], place: int, ids: set[str], delimiter: str, notes: list[Record]
) -> Table:
    """The table whose header is `rows[place]`."""
    above, header, below = rows[:place], rows[place], rows[place + 1 :]
    titles = header.cells[:MOST_COLUMNS]
    if above and sum(map(bool, above[-1].cells)) > 1 and all(map(_is_unit_cell, above[-1].cells)):
        titles = _joined(titles, above.pop())
    while below and _continues_header(below[0], header, ids):
        titles = _joined(titles, below.pop(0))
    records: list[Record] = []
    notes = [*notes, *above]
    for record in below:
        if record.cells != header.cells:
            (notes if _is_remark(record, ids) else records).append(record)
    if not records:
        raise InputError(f"{source} has no rows below its header.")
    titles += [""] * (min(max(len(each.cells) for each in records), MOST_COLUMNS) - len(titles))
    every = [Column.titled(each, title, _label(records, each)) for each, title in enumerate(titles)]
    units = [Column.titled(each.place, each.title) for each in every if _holds_units(each, records, ids)]
    columns = [each for each in every if each.title and each.place not in {one.place for one in units}]
    table = Table(source, header, columns, records, delimiter, units, notes)
    if delimiter:
        _refuse_shifted_rows(table, max(each.place for each in every if each.title) + 1)
    return table


def _is_unit_cell(cell: str) -> bool:
    return not cell or bool(_UNIT_CELL.fullmatch(cell)) or is_unit(cell)


def _continues_header(record: Record, header: Record, ids: set[str]) -> bool:
    """Whether it is a row of units, or of subtitles such as Inner and Outer."""
    cells = [cell for place, cell in enumerate(record.cells) if cell and cell != header.cell(place)]
    if not cells or cells[0] in ids:
        return False
    if len(cells) == 1 and record.cells[0] == cells[0] and not _UNIT_CELL.fullmatch(cells[0]):
        return False  # a heading or a note
    rests = (without(words_of(cell[:60]), _SUBTITLE) if cell[0].isalpha() else cell for cell in cells)
    return all(map(_is_unit_cell, rests))


def _joined(titles: list[str], extra: Record) -> list[str]:
    """Titles with another row's words. A title spans the columns to its right that have only a subtitle."""
    joined, spanning = [], ""
    for place in range(min(max(len(titles), len(extra.cells)), MOST_COLUMNS)):
        title, cell = titles[place] if place < len(titles) else "", extra.cell(place)
        spanning = title or spanning
        if not title and not _is_unit_cell(cell):
            title = spanning
        joined.append(title if cell == title else f"{title} {cell}".strip())
    return joined


def _is_remark(record: Record, ids: set[str]) -> bool:
    first, *rest = (cell for cell in record.cells if cell)
    if first in ids:
        return False
    if _TOTAL.fullmatch(first) or (not rest and _NOTE.fullmatch(first[:200])):
        return True
    return bool(_NOTE_OPENING.fullmatch(first)) and not any(re.search(r"\d|^#", cell) for cell in rest)


def _label(records: list[Record], place: int) -> str:
    """The unit or currency that every number of a column carries, if there is one."""
    labels = set()
    for record in records:
        if (cell := record.cell(place)) and cell.lower() not in ("-", "none"):
            if not (found := _LABELLED.fullmatch(cell)) or not (found[1] or found[2]):
                return ""
            labels.add(found[2] or found[1])
    return labels.pop() if len(labels) == 1 else ""


def _holds_units(column: Column, records: list[Record], ids: set[str]) -> bool:
    filled = (cell for record in records if (cell := record.cell(column.place)) not in ("", "-"))
    cells = set(islice(filled, 1000))
    if not cells or cells <= ids or column.says(r"nodes?|junctions?"):
        return False
    has_digits = any(re.search(r"\d", cell) for cell in cells)
    is_called_so = column.says(UNIT_TITLE)
    if is_called_so and not has_digits:
        return not re.search(rf"\bunit (?:{SUBJECTS})|per unit", column.words) or all(map(is_unit, cells))
    if has_digits and not is_called_so and column.says(SUBJECTS):
        return False  # values with their units, such as lengths of "6 m"
    if re.fullmatch("units?|uom", column.words) and all(cell[0].isalpha() for cell in cells):
        return True  # such as daN/cm2, which is to be refused
    units = sum(is_unit(cell) for cell in cells if re.search(r"[^\d.,]", cell))
    return units > 0 if is_called_so else units == len(cells) and not (has_digits and column.title)


def _refuse_shifted_rows(table: Table, width: int) -> None:
    for record in table.records:
        if table.delimiter == " " and sum(map(bool, record.cells)) != width:
            raise table.error(record, "this row does not match the header. Put commas between the columns.")
        if any(re.fullmatch(r"[\d.]+", cell) for cell in record.cells[width:]):
            raise table.error(
                record,
                "this row has more numbers than the header has columns. If a comma is a decimal mark, "
                "write a point, or save the table with semicolons.",
            )
