"""Choosing among a table's columns of diameters, and reading the bores."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Bools, Floats
from wdnd_hpc.read.tables import walls
from wdnd_hpc.read.tables.columns import Column, without
from wdnd_hpc.read.tables.pipe_columns import bare_title, is_cost, is_diameter, is_inner, is_outer
from wdnd_hpc.read.tables.stated_units import Units, accept, ambiguous_unit, find_units, warn_of_other_units
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.read.tables.units import DIAMETER, INCHES, METRES, MILLIMETRES, SUBJECTS, Unit
from wdnd_hpc.text.messages import quoted

_RANGE = (0.001, 20.0)
_USUAL = (0.005, 5.0)
_BORE_TO_SIZE = (0.5, 1.35)
"""From the thickest plastic wall to half-inch steel pipe."""
_MOST_SPREAD = 1.4
"""Of bore to size within one list. Codes that happen to be near the sizes spread more."""
_SAME_SIZE = 0.06
"""As 3 inches and 80 mm are."""
_OLD = r"old|existing|exist|current|original|before|previous|present"
_NEW = r"new|proposed|optimi[sz]ed|optimal|after|final|selected|chosen|revised"
_NO_DIAMETER = (
    rf"{SUBJECTS}|nodes?|from|to|start|end|kg|lbs?|qty|quantity|stock|pn|c|k|ks|hazen|lining|coating"
)


class Diameters(NamedTuple):
    column: Column
    units: Units
    metres: Floats

    @property
    def unit(self) -> Unit:
        return self.units.rows[0]


def read_diameters(table: Table, *, is_design: bool = False) -> Diameters:
    """The bores: inner diameters, else outer ones less their walls, else the sizes as they stand."""
    columns = [each for each in table.unread() if is_diameter(each) and _has_values(table, each)]
    columns = _as_meant(table, columns or [table.one(is_diameter, lambda each: _has_unit(table, each))])
    column = _choose(table, columns)
    others = [each for each in columns if each.place != column.place]
    found = _read(table, column) or _read_like_others(table, column, others)
    _check_range(table, found)
    titled = next(each for each in table.columns if each.place == column.place)
    has_walls = is_outer(column) and walls.gives_walls(table)
    accept(table, titled, DIAMETER, found.units, "the outer diameter" if has_walls else "the bore")
    for other in others:
        _compare(table, found, other, has_walls or is_inner(column), is_design)
    if has_walls:
        found = found._replace(metres=np.round(walls.bores(table, titled, found.metres, found.units), 12))
    elif not is_inner(column):
        _doubt_size(table, found, is_design)
    return found._replace(column=titled)


def warn_of_ignored(table: Table, found: Diameters) -> None:
    """For when every other column has been read."""
    warn_of_other_units(table, found.column, DIAMETER, found.units)


def _has_values(table: Table, column: Column) -> bool:
    """Inner diameters that cannot be read are refused, and never give way to the sizes."""
    has_digits = any(each.isdigit() for text in table.texts(column) for each in text)
    return table.has_numbers(column) or (has_digits and (is_inner(column) or column.says(_NEW)))


def _units(table: Table, column: Column) -> Units | None:
    return find_units(table, column, DIAMETER, MILLIMETRES if column.says("dn") else None)


def _has_unit(table: Table, column: Column) -> bool:
    with suppress(InputError):
        return _units(table, column) is not None
    return False


def _numbers(table: Table, column: Column, units: Units) -> Floats:
    in_inches = column._replace(words=f"{column.words} inch") if INCHES in units.rows else column
    return np.round(np.array(table.numbers(in_inches)) * units.sizes, 12)


def _read(table: Table, column: Column) -> Diameters | None:
    units = _units(table, column)
    return Diameters(column, units, _numbers(table, column, units)) if units else None


def _try_to_read(table: Table, column: Column, like: Units | None = None) -> Diameters | None:
    with suppress(InputError):
        if found := _read(table, column):
            return found
        return Diameters(column, like, _numbers(table, column, like)) if like else None
    return None


def _could_be_bores(bore: Floats, size: Floats) -> Bools:
    return (bore >= _BORE_TO_SIZE[0] * size) & (bore <= _BORE_TO_SIZE[1] * size)


def _as_meant(table: Table, columns: list[Column]) -> list[Column]:
    """The columns, with "inner" among the words of those that only their company shows to be so."""
    if any(each.says("d out|dout") for each in columns):  # D_in is then not in inches
        columns = [each._replace(words="d inner") if each.words == "d in" else each for each in columns]
    sizes = [found for each in columns if not each.says("id") and (found := _try_to_read(table, each))]
    if sizes and not any(map(is_inner, columns)):
        for each in table.unread():
            is_bare = each.says("id") and not without(
                each.words, r"id|pipe|size|diam\w*|dia|min|mean|avg|actual"
            )
            if is_bare and _holds_bores(table, each, sizes[0]):
                columns = [
                    *(one for one in columns if one != each),
                    each._replace(words=f"inner {each.words}"),
                ]
    return columns


def _holds_bores(table: Table, column: Column, size: Diameters) -> bool:
    """Whether a column "ID" holds inner diameters, and not the rows' numbers or codes."""
    try:
        values = np.array(table.numbers(column, {"": np.nan, "-": np.nan}))
    except InputError:
        return False
    is_whole = not (values[~np.isnan(values)] % 1).any()
    if is_whole and (values[0] <= 1 if len(values) == 1 else (np.diff(values) == 1).all()):
        return False
    for scale in (MILLIMETRES.size,) if is_whole else (size.units.sizes, MILLIMETRES.size, INCHES.size):
        if _could_be_bores(values * scale, size.metres).mean() >= 0.5:
            ratios = values * scale / size.metres
            if not is_whole or np.nanmax(ratios) <= _MOST_SPREAD * np.nanmin(ratios):
                return True
            table.warn_of_rival(column, size.column)
            table.meanings[column] = ""
            break
    return False


def _choose(table: Table, columns: list[Column]) -> Column:
    has_walls = any(map(is_outer, columns)) and walls.gives_walls(table)
    meant = {each.place: each for each in columns}
    chosen = table.one(
        lambda each: each.place in meant,
        lambda each: is_inner(meant[each.place]),
        lambda each: has_walls and is_outer(each),
        lambda each: _has_unit(table, each),
        lambda each: not is_outer(each),
        lambda each: bool(DIAMETER.named_in(each.words)) or each.says("dn"),
        lambda each: each.says("mm"),
    )
    return meant[chosen.place]


def _read_like_others(table: Table, column: Column, others: list[Column]) -> Diameters:
    """Diameters with no unit have that of the sizes beside them, if their values bear that out."""
    for other in others:
        if size := _try_to_read(table, other):
            units = Units(size.units.rows, f"as {quoted(other.title)}")
            metres = _numbers(table, column, units)
            if _could_be_bores(metres, size.metres).all():
                return Diameters(column, units, metres)
    if column.says("id") and others:
        raise table.error(
            table.header,
            f"{quoted(column.title)} is ambiguous. Call it inner_diameter_mm or inner_diameter_inches, "
            "or code if it is not a diameter.",
        )
    raise ambiguous_unit(table, column, DIAMETER)


def _check_range(table: Table, found: Diameters) -> None:
    metres = found.metres
    table.refuse(found.column, (metres < _RANGE[0]) | (metres > _RANGE[1]), "must be from 1 mm to 20 m")
    if (odd := (metres < _USUAL[0]) | (metres > _USUAL[1])).any():
        message = f"a diameter of {metres[odd][0] * 1000:g} mm is unusual. Check its unit."
        table.warn(table.records[int(odd.argmax())], message)


def _agree(table: Table, used: Diameters, other: Column, is_bore: bool) -> bool:
    """Whether another column gives the same pipes. If it states no unit, any will do."""
    for unit in (used.unit, MILLIMETRES, INCHES, METRES):
        if rival := _try_to_read(table, other, Units([unit] * len(table.records))):
            if is_bore and not is_inner(other) and not other.says(f"{_OLD}|{_NEW}"):
                if (_could_be_bores(used.metres, rival.metres) | (used.metres < 0.02)).all():
                    return True
            elif np.allclose(rival.metres, used.metres, rtol=_SAME_SIZE, atol=0):
                return True
    return False


def _compare(table: Table, used: Diameters, other: Column, is_bore: bool, is_design: bool) -> None:
    column = used.column
    if is_inner(column) and is_outer(other) and (outer := _try_to_read(table, other)):
        table.refuse(column, used.metres > outer.metres, f"cannot be more than {quoted(other.title)}")
    if _agree(table, used, other, is_bore and not column.says(_OLD)):
        return
    is_outdated = (column.says(_OLD) or other.says(_NEW)) and not column.says(_NEW)
    is_twin = is_design and bare_title(column) == bare_title(other)
    if is_outdated or is_twin:
        titles = f"{quoted(column.title)} and {quoted(other.title)}"
        raise table.error(table.header, f"it is ambiguous which of {titles} to use. Remove or rename one.")
    table.warn_of_rival(other, column)


def _doubt_size(table: Table, found: Diameters, is_design: bool) -> None:
    """Warn where diameters that are not called inner may not be the bores."""
    title = quoted(found.column.title)
    if is_outer(found.column):
        table.warn(table.header, f"{title} is used as the bore. Give inner diameters, or add wall_mm or SDR.")
    elif sign := walls.sign_of_outer_sizes(table, found.column, in_names=not is_design):
        table.warn(
            table.header,
            f"{title} is used as the bore, and {quoted(sign)} is ignored. Call it outer_diameter to have "
            "the walls taken off, or inner_diameter if they are.",
        )
    for other in table.unread():
        if not (is_diameter(other) or is_cost(other) or other.says(_NO_DIAMETER)) and _looks_alike(
            table, found, other
        ):
            table.warn_of_rival(other, found.column)


def _looks_alike(table: Table, used: Diameters, other: Column) -> bool:
    """Whether a column of unknown title may hold diameters, as one in another language would."""
    if other.says(_NEW) and table.has_numbers(other):
        return True
    has_unit = bool(DIAMETER.named_in(other.words) & {MILLIMETRES, INCHES})
    if not table.has_numbers(other) or not (rival := _try_to_read(table, other, used.units)):
        return False
    is_alike = _could_be_bores(rival.metres, used.metres) & (rival.metres != used.metres)
    return bool(is_alike.any() if has_unit else is_alike.all() and len(set(rival.metres)) > 2)
