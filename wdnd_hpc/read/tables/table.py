"""A table's rows, and the numbers in its columns."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, cast

from wdnd_hpc.errors import InputError
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.numbers import decimal_marks, is_ambiguous, plain_digits, read_with
from wdnd_hpc.read.tables.columns import Column, Wanted
from wdnd_hpc.text.messages import quoted
from wdnd_hpc.text.spreadsheet import from_text

_CURRENCY = re.compile(r"^[A-Z]{0,2}[$€£¥₹₽]\s*|\s*[$€£¥₹₽]$")
_FRACTION = re.compile(r"(?:(\d{1,3})[ -])?(\d{1,2})/(2|4|8|16)", re.ASCII)


class Record(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""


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

    def numbers(self, column: Column, words: dict[str, float] | None = None) -> list[float]:
        """A column's numbers. A cell may also hold one of `words`, in any letter case."""
        cells = [_bare(record.cell(column.place).replace(column.label, "")) for record in self.records]
        marks = decimal_marks(cells)
        if not marks and any(map(is_ambiguous, cells)):
            marks = decimal_marks(_bare(cell) for record in self.records for cell in record.cells)
        return [
            words[cell.lower()]
            if words and cell.lower() in words
            else self._number(record, column, cell, marks)
            for record, cell in zip(self.records, cells, strict=True)
        ]

    def _number(self, record: Record, column: Column, cell: str, marks: set[str]) -> float:
        if column.says("in|inch|inches") and (fraction := _FRACTION.fullmatch(cell)):
            return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])
        possible = self._marks_of_ambiguous(record, cell, marks) if is_ambiguous(cell) else ".,"
        value = next((each for mark in possible if (each := read_with(mark, cell)) is not None), None)
        if value is None:
            found = f"is {quoted(record.cell(column.place))}, which is not a number" if cell else "is empty"
            raise self.error(record, f"{quoted(column.title)} {found}. Mend it, or remove the row.")
        if abs(value) > ceilings.MAGNITUDE:
            raise self.error(record, f"{quoted(column.title)} is {quoted(cell)}: too large to be meant.")
        return value

    def _marks_of_ambiguous(self, record: Record, cell: str, marks: set[str]) -> str:
        """The decimal mark for a number like 1,234: that of the plain numbers around it."""
        if len(marks) == 1:
            return "".join(marks)
        if not marks and self.delimiter == "," and "." in cell:
            return "."
        whole, decimal = re.sub("[.,]", "", cell), cell.replace(",", ".")
        raise self.error(
            record, f"{cell} is ambiguous: it could be {whole} or {decimal}. Write {whole} or {cell}0."
        )


def _bare(cell: str) -> str:
    return _CURRENCY.sub("", " ".join(plain_digits(cell).lstrip("'").split()))
