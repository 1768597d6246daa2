"""Finding the table in a file: its delimiter, its header, its units, and the rows that are only notes."""

import csv
import re
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path

from wdnd_hpc.errors import InputError
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.tables.columns import Column, Wanted
from wdnd_hpc.read.tables.table import Record, Table
from wdnd_hpc.read.text import decode, read_bytes, readable, split_lines

_DELIMITERS = ",;\t| "
_MOST_ROWS_ABOVE, _MOST_COLUMNS = 50, 200
_UNIT = r"""(?i:[cm]?m|in\.?|inch(?:es)?|ft|feet|psi|kpa|bar|["″”]|\S{0,4} ?(?:/|per )(?:m|ft|lf))"""
_UNIT_CELL = re.compile(rf"[(\[]?(?:{_UNIT}|-)[)\]]?")
_LABELLED = re.compile(rf"(DN|[Øø⌀]|[A-Z]{{3}})? ?\W?\d[\d.,/' -]{{0,30}}?({_UNIT}|[A-Z]{{3}})?")
_NOTE = re.compile(r"#.*|\D*|(?=\D)(?=.* ).*[^\W\d]{3}.*", re.DOTALL)
_TOTAL = re.compile(r"(?:grand )?(?:total|sum|summe)s?:?", re.IGNORECASE)


def read_table(path: Path, needed: dict[str, Wanted], ids: Collection[str] = ()) -> Table:
    """The table under the first row with the needed columns, which are listed under their usual titles.

    A row that starts with one of `ids` is never taken for a note or a total.
    """
    lines = split_lines(readable(decode(read_bytes(path)).content))
    ceilings.refuse_above(ceilings.TABLE_LINES, len(lines), "lines", str(path))
    delimiter, place = _find_header(path, lines, needed)
    header, *records = islice(_records(path, lines, delimiter), place, None)
    titles = header.cells[:_MOST_COLUMNS]
    if records and all(_UNIT_CELL.fullmatch(cell) for cell in records[0].cells if cell):
        units = records.pop(0)
        titles = [f"{title} {units.cell(each)}".strip() for each, title in enumerate(titles)]
    known = set(ids)
    records = [record for record in records if record.cells != header.cells and not _is_remark(record, known)]
    if not records:
        raise InputError(f"{path} has no rows below its header.")
    columns = [
        Column.titled(each, title, _label(records, each)) for each, title in enumerate(titles) if title
    ]
    table = Table(path, header, columns, records, delimiter)
    _refuse_shifted_rows(table)
    return table


def _records(path: Path, lines: list[str], delimiter: str) -> Iterator[Record]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if any(stripped := [cell.strip() for cell in cells]):
                yield Record(reader.line_num, stripped)
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: this is not CSV ({error}).") from None


def _missing(record: Record, needed: dict[str, Wanted]) -> list[str]:
    """The needed columns that a row does not name. Each takes a cell of its own, unlike in a title."""
    columns, missing = [Column.titled(*cell) for cell in enumerate(record.cells[:_MOST_COLUMNS])], []
    for title, wanted in needed.items():
        if found := next(filter(wanted, columns), None):
            columns.remove(found)
        else:
            missing.append(title)
    return missing


def _find_header(path: Path, lines: list[str], needed: dict[str, Wanted]) -> tuple[str, int]:
    """The delimiter, and the header's place among the rows."""
    candidates, fewest = [], list(needed)
    for delimiter in _DELIMITERS:
        rows = list(islice(_records(path, lines, delimiter), _MOST_ROWS_ABOVE))
        for place, row in enumerate(rows):
            missing = _missing(row, needed)
            fewest = min(fewest, missing, key=len)
            if not missing:
                below = rows[place + 1] if place + 1 < len(rows) else row
                looks_like_title = len(below.cells) == 1 or not _missing(below, needed)
                candidates.append((looks_like_title, delimiter, place))
    if not candidates:
        raise InputError(
            f"{path} has no column {fewest[0]}. Its header row should be like: {','.join(needed)}"
        )
    return min(candidates, key=lambda candidate: candidate[0])[1:]


def _is_remark(record: Record, ids: set[str]) -> bool:
    first, *rest = (cell for cell in record.cells if cell)
    return first not in ids and bool(_TOTAL.fullmatch(first) or (not rest and _NOTE.fullmatch(first[:200])))


def _label(records: list[Record], place: int) -> str:
    """The unit or currency that every cell of a column carries, if there is one."""
    labels = set()
    for record in records:
        if cell := record.cell(place):
            if not (found := _LABELLED.fullmatch(cell)) or not (found[1] or found[2]):
                return ""
            labels.add(found[2] or found[1])
    return labels.pop() if len(labels) == 1 else ""


def _refuse_shifted_rows(table: Table) -> None:
    width = table.columns[-1].place + 1
    for record in table.records:
        if table.delimiter == " " and sum(map(bool, record.cells)) != width:
            raise table.error(record, "this row does not match the header. Put commas between the columns.")
        if any(re.fullmatch(r"[\d.]+", cell) for cell in record.cells[width:]):
            raise table.error(
                record,
                "this row has more numbers than the header has columns. If a comma is a decimal mark, "
                "write a point, or save the table with semicolons.",
            )
