"""Tables for spreadsheets and for the terminal."""

from typing import Any

import pandas as pd

from wdnd_hpc.report.tables.table import Column, Table
from wdnd_hpc.text.spreadsheet import as_text, csv_bytes


def as_csv(table: Table) -> bytes:
    """Every value in every row, to ten digits, under the columns' keys."""
    columns = [
        [column.key, *(_csv_cell(value, column) for value in table.frame[column.key])]
        for column in table.columns
    ]
    return csv_bytes(zip(*columns, strict=True))


def _csv_cell(value: Any, column: Column) -> str:
    if pd.isna(value):
        return ""
    return as_text(str(value)) if column.number is None else f"{value:z.10g}"


def as_plain_text(table: Table) -> str:
    """Aligned columns, without the upper headings."""
    lines = [[column.heading for column in table.columns]]
    lines += [[cell.text for cell in row.cells] for row in table.rows]
    widths = [max(map(len, texts)) for texts in zip(*lines, strict=True)]
    aligners = [str.ljust if column.number is None else str.rjust for column in table.columns]
    aligned = (
        "  ".join(align(text, width) for text, align, width in zip(line, aligners, widths, strict=True))
        for line in lines
    )
    return "\n".join([table.title, *map(str.rstrip, aligned)])
