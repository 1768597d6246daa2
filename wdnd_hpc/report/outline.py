"""The size and shape of an instance."""

import tomllib
import warnings
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from wdnd_hpc.campaign.results.reader import Results
from wdnd_hpc.campaign.store.problems import has_intact_copy, stored_file
from wdnd_hpc.errors import InputWarning
from wdnd_hpc.model import Indices, Problem
from wdnd_hpc.read.inp.rows import LINK_SECTIONS, NODE_SECTIONS, split_rows
from wdnd_hpc.read.text import decode

_ADDS_LINKS_OR_PERIODS = {"pipes", "cases", "fire", "outages"}


class Outline(NamedTuple):
    pipes: int
    junctions: int
    sources: int
    periods: int
    meshedness: float
    best_known: float | None


def meshedness(nodes: int, start: Indices, end: Indices) -> float:
    """Independent loops, over the most that a planar network of as many nodes can have."""
    graph = coo_array((np.ones(len(start)), (start, end)), (nodes, nodes))
    loops = len(start) - nodes + connected_components(graph.tocsr(), directed=False)[0]
    return loops / (2 * nodes - 5) if nodes > 2 else np.nan


def outline_of(problem: Problem) -> Outline:
    """Without the duplicates that a design may add."""
    network = problem.network
    is_own = ~network.mask(problem.options.twins)
    counts = (
        int(network.is_pipe[is_own].sum()),
        network.junction_count,
        network.node_count - network.junction_count,
    )
    shape = meshedness(network.node_count, network.start[is_own], network.end[is_own])
    return Outline(*counts, network.period_count, shape, problem.best_known)


def stored_outline(results: Results, instance: str) -> Outline:
    return _counted_outline(results, instance) or outline_of(results.problem(instance))


def _counted_outline(results: Results, instance: str) -> Outline | None:
    """From the rows of the stored network, where they tell. That is ten times as quick as loading it."""
    record = results.inventory.instances.get(instance)
    if record is None or not has_intact_copy(results.folder, record):
        return None
    path = stored_file(results.folder, record)
    settings = tomllib.loads(path.read_text(encoding="utf-8"))
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # the sweep has given them
        file = split_rows(instance, decode((path.parent / settings["network"]).read_bytes()).content)
    nodes = {row.tokens[0]: place for place, row in enumerate(file.rows(*NODE_SECTIONS))}
    ends = np.array([[nodes.get(node, -1) for node in row.tokens[1:3]] for row in file.rows(*LINK_SECTIONS)])
    periods, rest = divmod(record.size, len(ends))
    if rest or (ends < 0).any() or _ADDS_LINKS_OR_PERIODS & set(settings):
        return None
    pipes, junctions = len(file.sections["PIPES"]), len(file.sections["JUNCTIONS"])
    shape = meshedness(len(nodes), ends[:, 0], ends[:, 1])
    return Outline(pipes, junctions, len(nodes) - junctions, periods, shape, settings.get("best_known"))
