"""Reading pressure limits by junction."""

import math
from pathlib import Path

import numpy as np

from wdnd_hpc.epanet.units import FOOT
from wdnd_hpc.model import Floats, Network
from wdnd_hpc.read.tables.columns import Column
from wdnd_hpc.read.tables.ids import look_up_ids
from wdnd_hpc.read.tables.reader import read_table
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.text.messages import quoted, warn

_METRES_PER_KPA = 1 / 9.80665
_UNITS = {
    "m(?! pa)|meters?|metres?|mh|mca|mwc|mce|mws": 1.0,
    "ft|feet|foot": FOOT,
    "psi|psig": 6.894757 * _METRES_PER_KPA,
    "k ?pa": _METRES_PER_KPA,
    "m ?pa": 1000 * _METRES_PER_KPA,
    "bars?": 100 * _METRES_PER_KPA,
}
_PLAIN_WORDS = (
    r"p?(min|max)\w*|pressures?|press|p|head|limit|required|allowed|allowable|low(er|est)|upper|highest"
)
_NOT_A_LIMIT = r"velocity|demand|flow|elev\w*"


def _is_node(column: Column) -> bool:
    return column.says(r"(node|junction)(s|id)?|id|name") and not _is_limit(column)


def _is_minimum(column: Column) -> bool:
    return column.says(r"p?min(imum)?(pressure)?|required|lowest|lower") and not column.says(_NOT_A_LIMIT)


def _is_maximum(column: Column) -> bool:
    return column.says(r"p?max(imum)?(pressure)?|highest|upper") and not column.says(_NOT_A_LIMIT)


def _is_limit(column: Column) -> bool:
    return _is_minimum(column) or _is_maximum(column)


def _unit(table: Table, column: Column) -> float:
    """Metres unless the title says otherwise. A head may be measured from the junction or from the datum."""
    unit = None if column.says("per") else column.unit(_UNITS)  # the m of kN/m² is no metre of head
    unknown = [word for word in column.words.split() if not column._replace(words=word).says(_PLAIN_WORDS)]
    may_be_from_datum = column.says(r"head|hgl|grade|level|piezo\w*") and not column.says("pressure")
    if (unit is None and unknown) or may_be_from_datum:
        raise table.error(
            table.header,
            f"{quoted(column.title)} is ambiguous. Call it min_pressure or max_pressure for metres of head "
            "above the junction, or add (ft), (psi), (kPa) or (bar).",
        )
    return unit or 1.0


def _read_column(table: Table, column: Column | None, default: float, no_limit: float) -> Floats:
    if column is None:
        return np.full(len(table.records), default)
    words = {"": math.nan, "-": math.nan, "none": no_limit, str(no_limit): no_limit}
    values = np.array(table.numbers(column, words)) * _unit(table, column)
    return np.where(np.isnan(values), default, values)


def read_pressure_limits(path: Path, network: Network, min_pressure: float) -> tuple[Floats, Floats]:
    """The least and most pressure at each junction. Those not listed have `min_pressure`, and no most."""
    table = read_table(path, {"node": _is_node, "min_pressure": _is_limit}, network.node_ids)
    column = table.one(_is_node, lambda each: each.says(r"node\w*|junction\w*"), lambda each: each.says("id"))
    nodes = look_up_ids(table, column, network.node_ids, "junction")
    least = _read_column(table, table.find(_is_minimum), min_pressure, -math.inf)
    most = _read_column(table, table.find(_is_maximum), math.inf, math.inf)
    for record, node, low, high in zip(table.records, nodes, least, most, strict=True):
        name = network.node_ids[node]
        if node >= network.junction_count:
            warn(f"{path}, line {record.line}: {name} is not a junction, so it has no limits.")
        elif low > high:
            raise table.error(record, f"junction {name} needs at least {low:g} m but at most {high:g} m.")
    minimum, maximum = np.full(network.node_count, min_pressure), np.full(network.node_count, math.inf)
    minimum[nodes], maximum[nodes] = least, most
    return minimum[: network.junction_count], maximum[: network.junction_count]
