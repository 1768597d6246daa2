"""A column of flows, such as those of hydrants."""

import math

import numpy as np

from wdnd_hpc.model import Floats
from wdnd_hpc.read.tables.columns import Column, without
from wdnd_hpc.read.tables.stated_units import accept, ambiguous_unit, find_units, warn_of_other_units
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.read.tables.units import FLOW, LITRES_A_SECOND

_PLAIN_WORDS = rf"{FLOW.subject}|fire|hydrant|required|needed|design|extra|rate"


def is_flow(column: Column) -> bool:
    return column.says(FLOW.subject) or bool(FLOW.named_in(column.words))


def read_flows(table: Table) -> Floats | None:
    """m³/s, NaN for an empty cell; None if there is no such column. Litres a second unless stated."""
    if (column := table.find(is_flow, lambda each: each.says(r"fire\w*|hydrant"))) is None:
        return None
    default = None if without(column.words, _PLAIN_WORDS) else LITRES_A_SECOND
    if (units := find_units(table, column, FLOW, default)) is None:
        raise ambiguous_unit(table, column, FLOW)
    accept(table, column, FLOW, units, "the flow")
    flows = np.array(table.numbers(column, {"": math.nan, "-": math.nan})) * units.sizes
    table.refuse(column, flows < 0, "cannot be negative")
    warn_of_other_units(table, column, FLOW, units)
    for other in filter(is_flow, table.unread()):
        table.warn_of_rival(other, column)
    return flows
