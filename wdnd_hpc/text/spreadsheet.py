"""Keeping users' text as text in the CSV files that we write."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_FORMULA = re.compile(r"['\s]*[=+\-@]|'*[\t\r\n]")


def as_text(cell: str) -> str:
    """The cell, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def csv_bytes(rows: Iterable[Sequence[str]]) -> bytes:
    """Rows as a file. Beyond ASCII it has a byte order mark, without which Excel misreads UTF-8."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")
