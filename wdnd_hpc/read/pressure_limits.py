"""Reading pressure limits by junction."""

import math
from pathlib import Path

import numpy as np

from wdnd_hpc.model import Floats, Network
from wdnd_hpc.read.tables.columns import Column, without
from wdnd_hpc.read.tables.ids import look_up_ids
from wdnd_hpc.read.tables.reader import read_table
from wdnd_hpc.read.tables.stated_units import Units, accept, ambiguous_unit, find_units, warn_of_other_units
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.read.tables.units import METRES, PRESSURE
from wdnd_hpc.text.messages import quoted

_PLAIN_WORDS = (
    r"p?(min|max)\w*|pressures?|press|p|head|limit|required|allowed|allowable|low(er|est)|upper|highest"
)
_NOT_A_LIMIT = r"velocity|demand|flow|elev\w*"
_NOT_A_PRESSURE = r"depth|cover|height|length|diam\w*|distance|storeys?|floors?|age"
_RIVAL = r"\w*pressures?|press|head|hgl|limit|target|p"


def _is_node(column: Column) -> bool:
    return column.says(r"(node|junction)(s|id)?|id|name") and not _is_limit(column)


def _may_be_limit(column: Column) -> bool:
    return not column.says(_NOT_A_LIMIT) and (column.says("pressure") or not column.says(_NOT_A_PRESSURE))


def _is_minimum(column: Column) -> bool:
    return column.says(r"p?min(imum)?(pressure)?|required|lowest|lower") and _may_be_limit(column)


def _is_maximum(column: Column) -> bool:
    return column.says(r"p?max(imum)?(pressure)?|highest|upper") and _may_be_limit(column)


def _is_limit(column: Column) -> bool:
    return _is_minimum(column) or _is_maximum(column)


def _units(table: Table, column: Column) -> Units:
    """Metres unless the table says otherwise. A head may be measured from the junction or from the datum."""
    may_be_from_datum = column.says(r"head|hgl|grade|level|piezo\w*") and not column.says("pressure")
    if may_be_from_datum or column.says(r"per|abs|absolute|aod|datum|asl"):
        raise ambiguous_unit(table, column, PRESSURE)
    is_plain = not without(column.words, _PLAIN_WORDS)
    units = find_units(table, column, PRESSURE, METRES if is_plain else None)
    if units is None:
        raise ambiguous_unit(table, column, PRESSURE)
    return units


def _doubt_half_stated(table: Table, units: dict[Column, Units]) -> None:
    """In "min, max (bar)" the unit may be meant for both."""
    for column, own in units.items():
        for other, stated in units.items():
            if own.origin == "assumed" and set(stated.rows) != {METRES} and table.has_numbers(column):
                table.warn(
                    table.header,
                    f"{quoted(column.title)} is read in m, though {quoted(other.title)} is in {stated}. "
                    "Put a unit in each title.",
                )


def _read_column(table: Table, column: Column, units: Units, no_limit: float) -> Floats:
    words = {"": math.nan, "-": math.nan, "none": no_limit, str(no_limit): no_limit}
    return np.array(table.numbers(column, words)) * units.sizes


def _read_limits(table: Table) -> tuple[Floats, Floats]:
    lower, upper = table.find(_is_minimum), table.find(_is_maximum)
    if lower == upper:
        raise table.error(
            table.header, "give the limits in columns of their own: min_pressure, max_pressure."
        )
    units = {column: _units(table, column) for column in (lower, upper) if column}
    _doubt_half_stated(table, units)
    least, most = np.full((2, len(table.records)), math.nan)
    if lower:
        accept(table, lower, PRESSURE, units[lower], "the least pressure")
        least = _read_column(table, lower, units[lower], -math.inf)
    if upper:
        accept(table, upper, PRESSURE, units[upper], "the most pressure")
        most = _read_column(table, upper, units[upper], math.inf)
    for column, own in units.items():
        warn_of_other_units(table, column, PRESSURE, own)
    for other in table.unread():
        is_rival = other.says(_RIVAL) or bool(
            PRESSURE.named_in(other.words) and not other.says("m|ft|feet|met.*")
        )
        if is_rival and not other.says("zone") and table.has_numbers(other):
            table.warn_of_rival(other, next(iter(units)))
    return least, most


def read_pressure_limits(path: Path, network: Network, defaults: Floats) -> tuple[Floats, Floats]:
    """The least and most pressure at each junction, NaN where the table gives none.

    `defaults` are the least pressures that then apply, which no most may lie below.
    """
    needed = {"node": _is_node, "min_pressure": _is_limit}
    table = read_table(path, needed, network.node_ids, topic="pressures?|limits?")
    column = table.one(_is_node, lambda each: each.says(r"node\w*|junction\w*"), lambda each: each.says("id"))
    nodes = look_up_ids(table, column, network.node_ids, "junction")
    least, most = _read_limits(table)
    for record, node, low, high in zip(table.records, nodes, least, most, strict=True):
        name = network.node_ids[node]
        if node >= network.junction_count:
            table.warn(record, f"{name} is not a junction, so it has no limits.")
        elif (low := defaults[node] if math.isnan(low) else low) > high:
            raise table.error(record, f"junction {name} needs at least {low:g} m but at most {high:g} m.")
    table.log_meanings()
    minimum, maximum = np.full((2, network.node_count), math.nan)
    minimum[nodes], maximum[nodes] = least, most
    return minimum[: network.junction_count], maximum[: network.junction_count]
