"""Finding the table in a file: its delimiter or its sheet, and its header."""

import csv
from collections.abc import Collection, Iterator, Mapping
from itertools import islice
from pathlib import Path

from wdnd_hpc.errors import InputError
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.tables.columns import Column, Wanted, says, words_of
from wdnd_hpc.read.tables.layout import MOST_COLUMNS, lay_out
from wdnd_hpc.read.tables.rows import Record, Source
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.read.tables.workbook import Sheet, is_workbook, read_sheets
from wdnd_hpc.read.text import decode, read_any_bytes, readable, refuse_unless_text, split_lines
from wdnd_hpc.text.messages import quoted, some, warn

_DELIMITERS = ",;\t| "
_MOST_ROWS_ABOVE = 50
_SHEET_OF_NOTES = r"notes?|read ?me|info\w*|units?|legend|about|cover"


def read_table(
    path: Path, needed: Mapping[str, Wanted], ids: Collection[str] = (), *, topic: str = ""
) -> Table:
    """The table under the first row with the needed columns, which are listed under their usual titles.

    A row that starts with one of `ids` is never taken for a note or a total. Of several sheets with
    those columns, the one is read whose name has a word that fits the pattern `topic`.
    """
    data = read_any_bytes(path)
    if is_workbook(data):
        return _from_sheets(path, read_sheets(path, data), needed, set(ids), topic)
    lines = split_lines(readable(decode(refuse_unless_text(path, data)).content))
    ceilings.refuse_above(ceilings.TABLE_LINES, len(lines), "lines", str(path))
    tops = {each: list(islice(_records(path, lines, each), _MOST_ROWS_ABOVE)) for each in _DELIMITERS}
    headers = [(*found, each) for each, rows in tops.items() if (found := _find_header(rows, needed))]
    if not headers:
        raise _no_header(path, [row for rows in tops.values() for row in rows], needed)
    _, place, delimiter = min(headers, key=lambda header: header[0])
    return lay_out(Source(path), list(_records(path, lines, delimiter)), place, set(ids), delimiter, [])


def _records(path: Path, lines: list[str], delimiter: str) -> Iterator[Record]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if any(stripped := [cell.strip() for cell in cells]):
                yield Record(reader.line_num, stripped)
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: this is not CSV ({error}).") from None


def _from_sheets(
    path: Path, sheets: list[Sheet], needed: Mapping[str, Wanted], ids: set[str], topic: str
) -> Table:
    headed = [(sheet, found[1]) for sheet in sheets if (found := _find_header(sheet.rows, needed))]
    if not headed:
        raise _no_header(path, [row for sheet in sheets for row in sheet.rows[:_MOST_ROWS_ABOVE]], needed)
    named = [each for each in headed if topic and says(words_of(each[0].name), topic)] or headed
    if len(named) > 1:
        raise InputError(
            f"{path}: it is ambiguous which of the sheets {some([quoted(each.name) for each, _ in named])} "
            "to use. Hide or remove the others, or save that sheet as CSV."
        )
    sheet, place = named[0]
    if others := [quoted(each.name) for each, _ in headed if each is not sheet]:
        warn(f"{path}: sheet {quoted(sheet.name)} is used, and {some(others)} ignored.")
    notes = [Record(0, [sheet.name]), *sheet.comments]
    for other in sheets:
        if other is not sheet and says(words_of(other.name), _SHEET_OF_NOTES):
            notes += [Record(0, row.cells) for row in other.rows[:_MOST_ROWS_ABOVE]]
    table = lay_out(Source(path, sheet.name), sheet.rows, place, ids, "", notes)
    if record := next((each for each in table.records if each.line in sheet.withdrawn), None):
        table.warn(
            record, "rows that are hidden or struck out are read too. Delete them if they do not count."
        )
    return table


def _missing(record: Record, needed: Mapping[str, Wanted]) -> list[str]:
    """The needed columns that a row does not name. Each takes a cell of its own, unlike in a title."""
    columns, missing = [Column.titled(*cell) for cell in enumerate(record.cells[:MOST_COLUMNS])], []
    for title, wanted in needed.items():
        if found := next(filter(wanted, columns), None):
            columns.remove(found)
        else:
            missing.append(title)
    return missing


def _find_header(rows: list[Record], needed: Mapping[str, Wanted]) -> tuple[bool, int] | None:
    """Whether the best header looks more like a title, and its place among the rows."""
    candidates = []
    for place, row in enumerate(rows[:_MOST_ROWS_ABOVE]):
        if len(row.cells) >= len(needed) and not _missing(row, needed):
            below = rows[place + 1] if place + 1 < len(rows) else row
            if len(below.cells) > 1 and _missing(below, needed):
                return False, place
            candidates.append((True, place))
    return candidates[0] if candidates else None


def _no_header(path: Path, rows: list[Record], needed: Mapping[str, Wanted]) -> InputError:
    fewest = min((_missing(row, needed) for row in rows), key=len, default=list(needed))
    return InputError(f"{path} has no column {fewest[0]}. Its header row should be like: {','.join(needed)}")
