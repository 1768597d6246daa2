"""Tables as spreadsheets save them."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple, cast

from wdnd_hpc.errors import InputError
from wdnd_hpc.files import ceilings
from wdnd_hpc.files.messages import quoted
from wdnd_hpc.files.numbers import decimal_marks, is_ambiguous, read_with
from wdnd_hpc.files.spreadsheet import from_text
from wdnd_hpc.files.text import decode, read_bytes, readable, split_lines

_DELIMITERS = ",;\t| "
_ROWS_ABOVE_HEADER = 50
_CURRENCY = re.compile(r"^(?:[A-Z]{3}|[A-Z]{0,2}[$€£¥₹₽])\s*|\s*(?:[A-Z]{3}|[$€£¥₹₽])$")


class Record(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""


class Column(NamedTuple):
    place: int
    title: str
    words: str
    """The title as small ASCII words: "Unit-Cost (€/m)" is "unit cost per m"."""

    def says(self, pattern: str) -> bool:
        return bool(re.search(rf"\b(?:{pattern})\b", self.words))


Wanted = Callable[[Column], bool]


def _column(place: int, title: str) -> Column:
    spelt = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:200]).lower()
    for sign, word in {
        "/": " per ",
        '"': " inch ",
        "″": " inch ",
        "ø": " diameter ",
        "⌀": " diameter ",
    }.items():
        spelt = spelt.replace(sign, word)
    letters = "".join(
        each for each in unicodedata.normalize("NFKD", spelt) if not unicodedata.combining(each)
    )
    return Column(place, title, " ".join(re.findall(r"[a-z]+|\d+", letters)))


@dataclass(frozen=True)
class Table:
    path: Path
    header: Record
    columns: list[Column]
    records: list[Record]
    delimiter: str

    def error(self, record: Record, message: str) -> InputError:
        return InputError(f"{self.path}, line {record.line}: {message}")

    def find(self, wanted: Wanted, *preferences: Wanted) -> Column | None:
        """The one column that is wanted, if any. Among several, the preferences decide in turn."""
        found = [column for column in self.columns if wanted(column)]
        for preferred in preferences:
            found = [column for column in found if preferred(column)] or found
        if len(found) > 1:
            titles = " and ".join(quoted(column.title) for column in found[:2])
            raise self.error(self.header, f"it is ambiguous which of {titles} to use. Remove or rename one.")
        return found[0] if found else None

    def one(self, needed: Wanted, *preferences: Wanted) -> Column:
        """Like `find`, for a column that the header was recognised by."""
        return cast(Column, self.find(needed, *preferences))

    def texts(self, column: Column) -> list[str]:
        return [from_text(record.cell(column.place)) for record in self.records]

    def numbers(self, column: Column, blank: float | None = None, **words: float) -> list[float]:
        """A column's numbers. Empty cells stand for `blank`, if given, and each of `words` for its value."""
        cells = [_bare_number(record.cell(column.place)) for record in self.records]
        marks = decimal_marks(cells)
        if not marks and any(map(is_ambiguous, cells)):
            marks = decimal_marks(_bare_number(cell) for record in self.records for cell in record.cells)
        values = []
        for record, cell in zip(self.records, cells, strict=True):
            known = words.get(cell.lower().lstrip("+-"), None if cell else blank)
            values.append(self._number(record, column, cell, marks) if known is None else known)
        return values

    def _number(self, record: Record, column: Column, cell: str, marks: set[str]) -> float:
        readings = {mark: value for mark in ".," if (value := read_with(mark, cell)) is not None}
        if not readings:
            found = f"is {quoted(record.cell(column.place))}, which is not a number" if cell else "is empty"
            raise self.error(record, f"{quoted(column.title)} {found}.")
        if is_ambiguous(cell):
            if not marks and self.delimiter == "," and "." in cell:
                marks = {"."}
            if len(marks) != 1:
                whole, decimal = re.sub("[.,]", "", cell), cell.replace(",", ".")
                raise self.error(
                    record,
                    f"{cell} is ambiguous: it could be {whole} or {decimal}. Write {whole} or {cell}0.",
                )
            readings = {mark: readings[mark] for mark in marks}
        value = next(iter(readings.values()))
        if abs(value) > ceilings.MAGNITUDE:
            raise self.error(
                record, f"{quoted(column.title)} is {quoted(cell)}, which is too large to be meant."
            )
        return value


def _bare_number(cell: str) -> str:
    if cell.isalpha():
        return cell
    return _CURRENCY.sub("", cell.lstrip("'")).replace("\u2212", "-")


def _records(path: Path, lines: list[str], delimiter: str) -> Iterator[Record]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if any(stripped := [cell.strip() for cell in cells]):
                yield Record(reader.line_num, stripped)
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: this is not CSV ({error}).") from None


def _is_header(columns: list[Column], needed: tuple[Wanted, ...]) -> bool:
    """Whether each needed column is there, and not all in one cell as in a title."""
    places = [{column.place for column in columns if wanted(column)} for wanted in needed]
    return all(places) and len(set().union(*places)) >= len(needed)


def read_table(path: Path, needed: tuple[Wanted, ...], example: str) -> Table:
    """The table under the first row that names the needed columns. `example` is such a row, for messages."""
    lines = split_lines(readable(decode(read_bytes(path)).content))
    for delimiter in _DELIMITERS:
        start = list(islice(_records(path, lines, delimiter), _ROWS_ABOVE_HEADER))
        for place, header in enumerate(start):
            columns = [_column(*cell) for cell in enumerate(header.cells[:1000])]
            if _is_header(columns, needed) and _has_data_below(start[place + 1 : place + 3], header):
                records = list(islice(_records(path, lines, delimiter), place + 1, None))
                return _checked(Table(path, header, columns, records, delimiter))
    raise InputError(f"{path} has no header row with rows of numbers below it. It needs one like: {example}")


def _has_data_below(below: list[Record], header: Record) -> bool:
    return any(len(record.cells) > 1 for record in below[:1])


def _checked(table: Table) -> Table:
    width = max(column.place for column in table.columns if column.title) + 1
    for record in table.records:
        if any(re.fullmatch(r"[\d.]+", cell) for cell in record.cells[width:]):
            raise table.error(
                record,
                "this row has more numbers than the header has columns. If a comma is a decimal mark, "
                "write a point, or save the table with semicolons.",
            )
    return table
