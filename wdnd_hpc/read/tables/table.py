"""A table's rows, and the numbers in its columns."""

import logging
import re
import warnings
from dataclasses import dataclass, field

from wdnd_hpc.errors import InputError, InputWarning
from wdnd_hpc.model import Bools
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.numbers import decimal_marks, is_ambiguous, plain_digits, read_with
from wdnd_hpc.read.tables.columns import Column, Wanted
from wdnd_hpc.read.tables.rows import Exact, Record, Source
from wdnd_hpc.text.messages import quoted, warn
from wdnd_hpc.text.spreadsheet import from_text

log = logging.getLogger(__name__)

_CURRENCY = re.compile(r"^[A-Z]{0,2}[$€£¥₹₽]\s*|\s*[$€£¥₹₽]$")
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,' ]*(?:[eE][-+]?\d+)?")
_FRACTION = re.compile(r"(?:(\d{1,3})[ -])?(\d{1,2})/(2|4|8|16)", re.ASCII)


@dataclass(frozen=True)
class Table:
    source: Source
    header: Record
    columns: list[Column]
    records: list[Record]
    delimiter: str
    unit_columns: list[Column]
    notes: list[Record]
    """Every row that is neither the header nor data."""
    meanings: dict[Column, str] = field(default_factory=dict)
    """What the columns read so far were read as; nothing for a column of units."""

    def error(self, record: Record, message: str) -> InputError:
        return InputError(f"{self.source.at(record)}: {message}")

    def warn(self, record: Record, message: str) -> None:
        warn(f"{self.source.at(record)}: {message}")

    def refuse(self, column: Column, wrong: Bools, rule: str) -> None:
        """Raise an error for the first row that is wrong, if any is."""
        if wrong.any():
            record = self.records[int(wrong.argmax())]
            raise self.error(record, f"{quoted(column.title)} is {record.cell(column.place)}, but {rule}.")

    def unread(self) -> list[Column]:
        """The columns that hold something, and have not been read so far."""
        return [each for each in self.columns if each not in self.meanings and self.is_filled(each)]

    def is_filled(self, column: Column) -> bool:
        return any(record.cell(column.place) for record in self.records)

    def has_numbers(self, column: Column) -> bool:
        cells = (self._bare_cell(record, column) for record in self.records)
        return any(_FRACTION.fullmatch(cell) or _NUMBER.fullmatch(cell) for cell in cells)

    def warn_of_rival(self, rival: Column, used: Column) -> None:
        self.warn(
            self.header,
            f"{quoted(used.title)} is used, and {quoted(rival.title)} is ignored. "
            "If that is not meant, keep one column with the values to use.",
        )

    def log_meanings(self) -> None:
        parts = (f"{quoted(column.title)} as {what}" for column, what in self.meanings.items() if what)
        if not _are_warnings_ignored():
            log.info("%s: read %s.", self.source, ", ".join(parts))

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
        if (column := self.find(needed, *preferences)) is None:
            raise self.error(self.header, "a column that is needed holds only units. Add one of values.")
        return column

    def texts(self, column: Column) -> list[str]:
        return [from_text(record.cell(column.place)) for record in self.records]

    def numbers(self, column: Column, words: dict[str, float] | None = None) -> list[float]:
        """A column's numbers. A cell may also hold one of `words`, in any letter case."""
        cells = [self._bare_cell(record, column) for record in self.records]
        typed = [cell for cell in cells if not isinstance(cell, Exact)]
        marks = decimal_marks(typed)
        if not marks and any(map(is_ambiguous, typed)):
            others = (cell for record in self.records for cell in record.cells)
            marks = decimal_marks(_bare(cell) for cell in others if not isinstance(cell, Exact))
        return [
            words[cell.lower()]
            if words and cell.lower() in words
            else self._number(record, column, cell, {"."} if isinstance(cell, Exact) else marks)
            for record, cell in zip(self.records, cells, strict=True)
        ]

    def _bare_cell(self, record: Record, column: Column) -> str:
        cell = record.cell(column.place)
        bare = _bare(cell.replace(column.label, ""))
        return Exact(bare) if isinstance(cell, Exact) else bare

    def _number(self, record: Record, column: Column, cell: str, marks: set[str]) -> float:
        if column.says("in|inch|inches") and (fraction := _FRACTION.fullmatch(cell)):
            return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])
        possible = self._marks_of_ambiguous(record, cell, marks) if is_ambiguous(cell) else ".,"
        value = next((each for mark in possible if (each := read_with(mark, cell)) is not None), None)
        if value is None and cell.startswith("="):
            raise self.error(
                record,
                f"{quoted(column.title)} is a formula with no stored result. "
                "Open the file in a spreadsheet program and save it.",
            )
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


def _are_warnings_ignored() -> bool:
    """A caller that wants no warnings, as of a stored copy, wants no account of the columns either."""
    for action, message, category, *_ in warnings.filters:
        if message is None and issubclass(InputWarning, category):
            return action == "ignore"
    return False


def _bare(cell: str) -> str:
    return _CURRENCY.sub("", " ".join(plain_digits(cell).lstrip("'").split()))
