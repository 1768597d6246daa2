"""Rows of cells, from a text file or a workbook."""

from pathlib import Path
from typing import NamedTuple

from wdnd_hpc.text.messages import quoted


class Exact(str):
    """A cell that a workbook holds as a number, so that its point is surely decimal."""


class Record(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

    @property
    def text(self) -> str:
        return ", ".join(filter(None, self.cells))[:1000]


class Source(NamedTuple):
    path: Path
    sheet: str | None = None

    def __str__(self) -> str:
        return str(self.path) if self.sheet is None else f"{self.path}, sheet {quoted(self.sheet)}"

    def row(self, record: Record) -> str:
        """Line 0 stands for a workbook's words outside the sheet's cells."""
        return f"{'line' if self.sheet is None else 'row'} {record.line}" if record.line else "the workbook"

    def at(self, record: Record) -> str:
        return f"{self}, {self.row(record)}" if record.line else str(self)
