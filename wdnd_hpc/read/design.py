"""Reading a design: diameters by pipe, from a table or a mapping."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Network, Problem
from wdnd_hpc.model.options import NO_TWIN, Option
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.read.inp.reader import read_inp
from wdnd_hpc.read.listed_sizes import Listed, listed_sizes
from wdnd_hpc.read.tables.columns import Column
from wdnd_hpc.read.tables.diameters import read_diameters, warn_of_ignored
from wdnd_hpc.read.tables.ids import look_up_ids
from wdnd_hpc.read.tables.names import name_column
from wdnd_hpc.read.tables.pipe_columns import is_cost, is_diameter, read_roughness
from wdnd_hpc.read.tables.reader import read_table
from wdnd_hpc.read.tables.rows import Record
from wdnd_hpc.read.tables.table import Table
from wdnd_hpc.read.text import read_bytes
from wdnd_hpc.text.messages import quoted, some, suggestion


def is_pipe_column(column: Column) -> bool:
    describes = is_diameter(column) or is_cost(column) or column.says("nodes?|length|rough.*|type|material")
    return column.says(r"(pipe|link)(s|id)?|id|name|label") and not describes


def _is_action(column: Column) -> bool:
    return column.words in ("action", "option")


def _actions(table: Table) -> list[Option | None]:
    if (column := table.find(_is_action)) is None:
        return [None] * len(table.records)
    known: dict[str, Option | None] = {"": None, **{str(option): option for option in Option}}
    texts = [text.lower() for text in table.texts(column)]
    table.refuse(column, ~np.isin(texts, list(known)), f"must be one of {', '.join(map(str, Option))}")
    table.meanings[column] = "the option"
    return [known[text] for text in texts]


def _is_zero(table: Table, record: Record) -> bool:
    return any(
        re.fullmatch(r"0([.,]0*)?", record.cell(each.place)) for each in table.columns if is_diameter(each)
    )


def read_design(path: Path, problem: Problem) -> Sizes:
    """From a table, or from a network file such as `solve --out` writes."""
    if path.suffix.lower() == ".inp":
        return _from_network(problem, str(path), read_inp(str(path), read_bytes(path)))
    needed = {"pipe": is_pipe_column, "diameter_mm": is_diameter}
    table = read_table(path, needed, problem.network.link_ids, topic="design|schedule")
    column = table.one(
        is_pipe_column, lambda each: each.says(r"pipe\w*|link\w*"), lambda each: each.says("id")
    )
    links = look_up_ids(table, column, problem.network.link_ids, "pipe")
    has_options = not problem.options.are_sizes_alone
    actions: list[Option | None] = _actions(table) if has_options else [None] * len(links)
    is_built = np.array(
        [
            not has_options or not (action is Option.OMIT or _is_zero(table, record))
            for record, action in zip(table.records, actions, strict=True)
        ]
    )
    diameter, roughness = np.zeros(len(links)), np.full(len(links), np.nan)
    if is_built.any():
        table = replace(table, records=list(compress(table.records, is_built)))
        bores = read_diameters(table, is_design=True)
        given = read_roughness(table, problem.network.law, bores.unit)
        diameter[is_built], roughness[is_built] = bores.metres, np.nan if given is None else given
        if names := name_column(table):  # such as "4 inch PVC", which says nothing of the diameters' unit
            table.meanings[names] = ""
        warn_of_ignored(table, bores)
    table.log_meanings()
    return listed_sizes(problem, str(path), Listed(links, diameter, roughness, actions))


def sizes_by_id(problem: Problem, diameters_mm: Mapping[str, float]) -> Sizes:
    links = {link_id: link for link, link_id in enumerate(problem.network.link_ids)}
    may_omit = set(problem.options.pipes[problem.options.allow(Option.OMIT)].tolist())
    for pipe, diameter in diameters_mm.items():
        if pipe not in links:
            raise InputError(f"The network has no pipe {quoted(pipe)}.{suggestion(pipe, links)}")
        if not 0 < diameter < math.inf and not (diameter == 0 and links[pipe] in may_omit):
            raise InputError(f"The diameter of pipe {pipe} must be more than zero, not {diameter}.")
    listed, count = np.array([links[pipe] for pipe in diameters_mm], dtype=np.int64), len(diameters_mm)
    diameters = np.array(list(diameters_mm.values())) / 1000
    return listed_sizes(
        problem, "The design", Listed(listed, diameters, np.full(count, np.nan), [None] * count)
    )


def _from_network(problem: Problem, source: str, built: Network) -> Sizes:
    """Its pipes alone are taken from it."""
    network, options = problem.network, problem.options
    links = {name: link for link, name in enumerate(built.link_ids) if built.is_pipe[link]}
    if unknown := sorted(links.keys() - set(network.link_ids)):
        raise InputError(f"{source} has pipe {some(unknown)}, which the problem's network lacks.")
    twins = dict(zip(options.pipes.tolist(), options.twins.tolist(), strict=True))
    may_omit = set(options.pipes[options.allow(Option.OMIT)].tolist())
    rows: list[tuple[int, float, float, Option | None]] = []
    for link in np.setdiff1d(np.flatnonzero(network.is_pipe), options.twins).tolist():
        if (own := links.get(network.link_ids[link])) is None:
            continue
        twin = links.get(network.link_ids[twins[link]]) if twins.get(link, NO_TWIN) != NO_TWIN else None
        if twin is not None and not built.is_closed[twin]:
            rows.append((link, built.diameter[twin], built.roughness[twin], Option.DUPLICATE))
        else:
            is_omitted = link in may_omit and built.is_closed[own]
            rows.append((link, 0.0 if is_omitted else built.diameter[own], built.roughness[own], None))
    listed, diameter, roughness = (np.array([row[column] for row in rows]) for column in range(3))
    return listed_sizes(
        problem,
        source,
        Listed(listed.astype(np.int64), diameter, roughness, [row[3] for row in rows]),
        is_model=True,
    )
