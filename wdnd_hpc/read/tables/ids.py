"""Matching the IDs in a table to those of a network."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from wdnd_hpc.model import Indices
from wdnd_hpc.read.tables.columns import Column
from wdnd_hpc.read.tables.rows import Record
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.text.messages import quoted, suggestion


def _loosely(name: str) -> str:
    """An ID less what a spreadsheet may have done to it: 007 and 7.0 are 7, and letter case is lost."""
    whole_number = re.fullmatch(r"'?0*(\d+)(?:[.,]0+)?", name[:100])
    return whole_number[1] if whole_number else name.removeprefix("'").strip().casefold()


def look_up_ids(table: Table, column: Column, known: Sequence[str], noun: str) -> Indices:
    """The place in `known` of each row's ID. A loose spelling counts only where it fits just one."""
    exact = {name: place for place, name in enumerate(known)}
    fits = Counter(map(_loosely, known))
    loose = {_loosely(name): place for name, place in exact.items() if fits[_loosely(name)] == 1}
    first_rows: dict[int, Record] = {}
    for record, name in zip(table.records, table.texts(column), strict=True):
        place = exact.get(name, loose.get(_loosely(name)))
        if place is None:
            raise table.error(record, f"the network has no {noun} {quoted(name)}.{suggestion(name, known)}")
        if place in first_rows:
            first = table.source.row(first_rows[place])
            raise table.error(record, f"{noun} {name} is listed twice (first on {first}). Keep one row.")
        first_rows[place] = record
    table.meanings[column] = f"the {noun}"
    return np.array(list(first_rows), dtype=np.int64)
