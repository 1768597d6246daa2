"""The sheets of an .xlsx workbook, as rows of text."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from wdnd_hpc.errors import InputError
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.tables.layout import MOST_COLUMNS
from wdnd_hpc.read.tables.rows import Exact, Record
from wdnd_hpc.read.tables.units import is_unit
from wdnd_hpc.read.text import readable

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ADVICE = "Save the sheet as CSV, or as an .xlsx workbook."
_MOST_UNPACKED_BYTES, _MOST_SPANNED_CELLS = 100_000_000, 2_000_000
_SPAN = re.compile(rb"<(?:\w+:)?(?:mergeCell|hyperlink)\s[^<>]*?ref=[\"']([^\"']*)")
_SHOWN_TEXT = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([$€£¥/])')


class Sheet(NamedTuple):
    name: str
    rows: list[Record]
    comments: list[Record]
    withdrawn: set[int]
    """The numbers of the rows that are hidden or struck out."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def read_sheets(path: Path, data: bytes) -> list[Sheet]:
    """The visible sheets. A formula gives the result that was saved with it."""
    if data.startswith(_OLD_OFFICE):
        raise InputError(f"{path} is an .xls or other old Office file, or has a password. {_ADVICE}")
    import openpyxl

    try:
        _check_archive(path, data)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which do not matter here
            results, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), data_only=each, keep_links=False)
                for each in (True, False)
            )
        pairs = zip(results.worksheets, formulas.worksheets, strict=True)
        return [_sheet(*pair) for pair in pairs if pair[0].sheet_state == "visible"]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(f"{path} is a damaged workbook ({type(error).__name__}). {_ADVICE}") from error


def _check_archive(path: Path, data: bytes) -> None:
    from openpyxl.utils import range_boundaries

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "content.xml" in names:
            raise InputError(f"{path} is an OpenDocument file, such as .ods. {_ADVICE}")
        if not any(re.fullmatch(r"xl/workbook\w*\.xml", name) for name in names):
            raise InputError(f"{path} is a zip archive, but not an .xlsx workbook. {_ADVICE}")
        size = sum(each.file_size for each in archive.infolist())
        ceilings.refuse_above(_MOST_UNPACKED_BYTES, size, "bytes when unpacked", str(path), "Save it as CSV.")
        spans = [span for name in names for span in _SPAN.findall(archive.read(name))]
    # openpyxl makes an object of every cell in such a range.
    corners = (range_boundaries(span.decode()) for span in spans)
    cells = sum((right - left + 1) * (bottom - top + 1) for left, top, right, bottom in corners)
    ceilings.refuse_above(_MOST_SPANNED_CELLS, cells, "merged cells", str(path), "Save it as CSV.")


def _sheet(results: Any, formulas: Any) -> Sheet:
    texts: defaultdict[int, dict[int, str]] = defaultdict(dict)
    comments, withdrawn = [], {row for row, shape in results.row_dimensions.items() if shape.hidden}
    # `iter_rows` would make every cell up to the last formatted one, which may be a million rows down.
    for (row, column), cell in results._cells.items():
        if column <= MOST_COLUMNS and (text := _text(cell, formulas.cell(row, column))):
            texts[row][column] = text
            if cell.font.strike:
                withdrawn.add(row)
        if cell.comment:
            comments.append(Record(row, [cell.comment.text]))
    for span in results.merged_cells.ranges:  # a cell merged downwards holds for each of its rows
        if text := texts.get(span.min_row, {}).get(span.min_col, ""):
            for row in range(span.min_row + 1, span.max_row + 1):
                if row in texts:
                    texts[row][span.min_col] = text
    width = max((max(cells) for cells in texts.values()), default=0)
    rows = [Record(row, [texts[row].get(each + 1, "") for each in range(width)]) for row in sorted(texts)]
    return Sheet(results.title, rows, comments, withdrawn)


def _text(cell: Any, formula: Any) -> str:
    value = cell.value
    if value is None:  # a formula whose result is empty text has the type "str"
        return "=?" if formula.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return readable(str(value)).strip()
    if "%" in _SHOWN_TEXT.sub("", cell.number_format):
        return f"{value * 100:.15g}%"
    shown = "".join("".join(each) for each in _SHOWN_TEXT.findall(cell.number_format.split(";")[0])).strip()
    is_label = is_unit(shown) or shown in ("$", "€", "£", "¥")
    return Exact(f"{value:.15g} {shown}" if is_label else f"{value:.15g}")
