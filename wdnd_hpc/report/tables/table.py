"""A table, apart from how it is written out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd


def money(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def percent(value: float) -> str:
    return f"{value:z.1f}"


def fine(value: float) -> str:
    return f"{value:z.2f}"


def p_value(value: float) -> str:
    return "<1e-9" if value < 1e-9 else f"{value:.2g}"


def count(value: float) -> str:
    return f"{value:,.0f}"


@dataclass(frozen=True)
class Column:
    key: str
    """Its name in the frame and in the CSV file."""
    heading: str
    number: Callable[[float], str] | None = None
    """How to show a number. With None, the column is text."""
    span: str = ""
    """A heading that it shares with its neighbours."""


INSTANCE = Column("instance", "Instance")
LIMIT = Column("limit", "Limit")
ALGORITHM = Column("algorithm", "Algorithm")
SIZE = Column("size", "Networks")
INSTANCE_COUNT = Column("instances", "Instances", count)


class Cell(NamedTuple):
    text: str
    is_number: bool
    bold: bool


class Row(NamedTuple):
    cells: list[Cell]
    begins_block: bool


@dataclass(frozen=True)
class Table:
    name: str
    """The stem of its files."""
    title: str
    caption: str
    columns: Sequence[Column]
    frame: pd.DataFrame
    """The columns' values. Where a column `KEY_bold` is true, the value of KEY is stressed."""
    keys: int = 0
    """This many leading columns are shown only where they change."""

    @property
    def spans(self) -> list[tuple[str, int]]:
        """The upper headings, each with its number of columns; none if no column has one."""
        spans: list[tuple[str, int]] = []
        for column in self.columns:
            width = spans.pop()[1] if spans and spans[-1][0] == column.span else 0
            spans.append((column.span, width + 1))
        return spans if any(heading for heading, _ in spans) else []

    @cached_property
    def rows(self) -> list[Row]:
        """The table as people see it."""
        rows, previous = [], list[Cell]()
        for record in self.frame.to_dict("records"):
            cells = [_cell(column, record) for column in self.columns]
            repeated = 0
            while previous and repeated < self.keys and cells[repeated] == previous[repeated]:
                repeated += 1
            shown = [Cell("", False, False)] * repeated + cells[repeated:]
            rows.append(Row(shown, begins_block=bool(previous) and repeated < self.keys))
            previous = cells
        return rows


def _cell(column: Column, record: dict[Any, Any]) -> Cell:
    value = record[column.key]
    text = "" if pd.isna(value) else (column.number or str)(value)
    return Cell(text, column.number is not None, record.get(f"{column.key}_bold") is True)
