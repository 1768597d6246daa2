"""Fitting a table to the text width of LaTeX's plain article: smaller type, and then several parts."""

from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from wdnd_hpc.report.tables.table import Column, Table

TEXT_WIDTH = 345.0
"""Points, as are the other lengths."""
WIDEST_CELL = 72.0
"""Longer text is wrapped."""

_EMS = {
    **dict.fromkeys("abcdeghknopqsuvxyz0123456789_$*?/", 0.55),
    **dict.fromkeys("0123456789aceogsz", 0.5),
    **dict.fromkeys(" ()frtIj-", 0.39),
    **dict.fromkeys(".,:;'il![]", 0.28),
    **dict.fromkeys("MW", 1.03),
}
"""No less than the widths in Computer Modern."""
_LONGEST_IN_LINE = 9
_OTHER_EMS, _CODE_EMS, _BOLD = 0.84, 6.0, 1.16


class Size(NamedTuple):
    command: str
    em: float
    """More than the type size, as small designs are wider."""
    padding: float

    def width(self, text: str, bold: bool = False) -> float:
        ems = sum(
            _EMS.get(each, _OTHER_EMS if each in "−αν" or ord(each) < 0x17F else _CODE_EMS) for each in text
        )
        return self.em * ems * (_BOLD if bold else 1)


SIZES = (Size(r"\footnotesize", 8.5, 3), Size(r"\scriptsize", 8.0, 2))


class _Ruler:
    def __init__(self, table: Table, size: Size) -> None:
        self.size, self._widths = size, {}
        cells = zip(*(row.cells for row in table.rows), strict=True)
        for column, own in zip(table.columns, cells, strict=True):
            texts = {
                (cell.text.replace("-", "−") if cell.is_number else cell.text, cell.bold) for cell in own
            }
            texts |= {(line, False) for line in stacked(column.heading)}
            self._widths[column] = max(size.width(*each) for each in texts)

    def fits(self, columns: list[Column]) -> bool:
        width = 0.0
        for span, members in groupby(columns, key=lambda column: column.span):
            below = sum(min(self._widths[each], WIDEST_CELL) + 2 * self.size.padding for each in members)
            width += max(below, min(self.size.width(span), WIDEST_CELL) + 2 * self.size.padding)
        return width <= TEXT_WIDTH


def stacked(heading: str) -> list[str]:
    """A long heading takes two lines."""
    return heading.rsplit(" ", 1) if len(heading) > _LONGEST_IN_LINE else [heading]


def fitted(table: Table) -> tuple[Size, list[Table]]:
    """In as few parts as can be, and for those in the largest type."""
    size, parts = min(((size, _parts(table, size)) for size in SIZES), key=lambda each: len(each[1]))
    if len(parts) == 1:
        return size, [table]
    return size, [_part(table, columns, number, len(parts)) for number, columns in enumerate(parts, 1)]


def _parts(table: Table, size: Size) -> list[list[Column]]:
    """Each repeats the columns of text. Those under one heading stay together if they can."""
    ruler, keys = _Ruler(table, size), [column for column in table.columns if column.number is None]
    parts = [keys]
    for span, members in groupby(filter(attrgetter("number"), table.columns), key=attrgetter("span")):
        group = list(members)
        for piece in [group] if span and ruler.fits(keys + group) else [[each] for each in group]:
            if ruler.fits(parts[-1] + piece):
                parts[-1] = parts[-1] + piece
            else:
                parts.append(keys + piece)
    return parts


def _part(table: Table, columns: list[Column], number: int, count: int) -> Table:
    part = replace(table, title=f"{table.title} (part {number} of {count})", columns=columns)
    return part if number == 1 else replace(part, name=f"{table.name}-{number}", caption="")
