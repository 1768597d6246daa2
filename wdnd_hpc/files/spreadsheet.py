"""Keeping users' text as text in the CSV files that we write."""

import re

_FORMULA = re.compile(r"['\s]*[=+\-@]|'*[\t\r\n]")


def as_text(cell: str) -> str:
    """The cell, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell
