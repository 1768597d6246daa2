"""Choosing pipes or junctions by ID, by pattern, or from a table."""

import fnmatch
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from wdnd_hpc.model import Bools, Floats, Indices, Network
from wdnd_hpc.read.brief.origin import Origin
from wdnd_hpc.read.design import is_pipe_column
from wdnd_hpc.read.tables.columns import Column
from wdnd_hpc.read.tables.flows import is_flow, read_flows
from wdnd_hpc.read.tables.ids import look_up_ids
from wdnd_hpc.read.tables.reader import read_table
from wdnd_hpc.read.text import decode, read_any_bytes
from wdnd_hpc.text.messages import quoted, suggestion


class Names:
    """The IDs of nodes or links, of which some are of the kind that is wanted."""

    def __init__(self, ids: Sequence[str], is_wanted: Bools, noun: str) -> None:
        self._places, self._is_wanted, self._noun = (
            {name: place for place, name in enumerate(ids)},
            is_wanted,
            noun,
        )
        self._wanted = [name for name, wanted in zip(ids, is_wanted.tolist(), strict=True) if wanted]

    @classmethod
    def of_junctions(cls, network: Network) -> "Names":
        return cls(network.node_ids, np.arange(network.node_count) < network.junction_count, "junction")

    def _matches(self, name: str, origin: Origin, key: str) -> list[int]:
        if name in self._places:
            if not self._is_wanted[self._places[name]]:
                raise origin.error(key, f"{name} is not a {self._noun}. Remove it from {key}.")
            return [self._places[name]]
        if "*" not in name and "?" not in name:
            raise origin.error(
                key, f"the network has no {self._noun} {quoted(name)}.{suggestion(name, self._wanted)}"
            )
        pattern = re.compile(fnmatch.translate(name.replace("[", "[[]")))
        if not (found := [self._places[each] for each in self._wanted if pattern.match(each)]):
            raise origin.error(
                key, f"the pattern {quoted(name)} matches no {self._noun}. Mend it, or remove it."
            )
        return found

    def select(self, names: Iterable[str | int], origin: Origin, key: str) -> Indices:
        """An exact ID first, else a pattern with * and ?. Each must match."""
        found = [place for name in names for place in self._matches(str(name), origin, key)]
        return np.unique(np.array(found, dtype=np.int64))


def _bare_list(path: Path, ids: Sequence[str]) -> Indices | None:
    """The places of the IDs, if the file has one on each line and no header."""
    data, places = read_any_bytes(path), {name: place for place, name in enumerate(ids)}
    lines = (
        [] if data.startswith(b"PK") else [line.strip(' \t,;"') for line in decode(data).content.splitlines()]
    )
    names = [line for line in lines if line]
    return (
        np.array([places[name] for name in dict.fromkeys(names)])
        if names and set(names) <= set(places)
        else None
    )


def read_pipe_ids(path: Path, network: Network) -> Indices:
    if (links := _bare_list(path, network.link_ids)) is not None:
        return links
    table = read_table(path, {"pipe": is_pipe_column}, network.link_ids, topic="pipes?")
    column = table.one(
        is_pipe_column, lambda each: each.says(r"pipe\w*|link\w*"), lambda each: each.says("id")
    )
    return look_up_ids(table, column, network.link_ids, "pipe")


def _is_hydrant(column: Column) -> bool:
    return column.says(r"(node|junction|hydrant)(s|id)?|id|name") and not is_flow(column)


def read_hydrants(path: Path, network: Network) -> tuple[Indices, Floats]:
    """The junctions, and the flow of each in m³/s: NaN where the table gives none."""
    junctions = network.node_ids[: network.junction_count]
    if (nodes := _bare_list(path, junctions)) is not None:
        return nodes, np.full(len(nodes), np.nan)
    table = read_table(path, {"node": _is_hydrant}, junctions, topic="hydrants?|fires?")
    column = table.one(
        _is_hydrant, lambda each: each.says(r"node\w*|junction\w*"), lambda each: each.says("id")
    )
    nodes, flows = look_up_ids(table, column, junctions, "junction"), read_flows(table)
    for other in table.unread() if flows is None else ():
        if table.has_numbers(other):
            table.warn(
                table.header, f"{quoted(other.title)} is ignored. If it holds the flows, call it flow_lps."
            )
    table.log_meanings()
    return nodes, np.full(len(nodes), np.nan) if flows is None else flows
