"""Reading a design: diameters by pipe, from a table or a mapping."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Floats, Indices, Problem
from wdnd_hpc.model.sizes import ABSENT, SAME_DIAMETER, Sizes
from wdnd_hpc.read.tables.columns import Column
from wdnd_hpc.read.tables.diameters import read_diameters, warn_of_ignored
from wdnd_hpc.read.tables.ids import look_up_ids
from wdnd_hpc.read.tables.names import name_column
from wdnd_hpc.read.tables.pipe_columns import is_cost, is_diameter, read_roughness
from wdnd_hpc.read.tables.reader import read_table
from wdnd_hpc.text.messages import quoted, some, suggestion, warn


def _is_pipe(column: Column) -> bool:
    describes = is_diameter(column) or is_cost(column) or column.says("nodes?|length|rough.*|type|material")
    return column.says(r"(pipe|link)(s|id)?|id|name|label") and not describes


def read_design(path: Path, problem: Problem) -> Sizes:
    needed = {"pipe": _is_pipe, "diameter_mm": is_diameter}
    table = read_table(path, needed, problem.network.link_ids, topic="design|schedule")
    column = table.one(_is_pipe, lambda each: each.says(r"pipe\w*|link\w*"), lambda each: each.says("id"))
    links = look_up_ids(table, column, problem.network.link_ids, "pipe")
    bores = read_diameters(table, is_design=True)
    roughness = read_roughness(table, problem.network.law, bores.unit)
    if names := name_column(table):  # such as "4 inch PVC", which says nothing of the diameters' unit
        table.meanings[names] = ""
    warn_of_ignored(table, bores)
    table.log_meanings()
    return _listed(problem, str(path), links, bores.metres, roughness)


def sizes_by_id(problem: Problem, diameters_mm: Mapping[str, float]) -> Sizes:
    links = {link_id: link for link, link_id in enumerate(problem.network.link_ids)}
    for pipe, diameter in diameters_mm.items():
        if pipe not in links:
            raise InputError(f"The network has no pipe {quoted(pipe)}.{suggestion(pipe, links)}")
        if not 0 < diameter < math.inf:
            raise InputError(f"The diameter of pipe {pipe} must be more than zero, not {diameter}.")
    listed = np.array([links[pipe] for pipe in diameters_mm], dtype=np.int64)
    return _listed(problem, "The design", listed, np.array(list(diameters_mm.values())) / 1000, None)


def _listed(
    problem: Problem, source: str, links: Indices, diameter: Floats, roughness: Floats | None
) -> Sizes:
    """Sizes for some links; the rest are as in the file. Roughness, if not given, is the catalogue's."""
    network, catalogue = problem.network, problem.catalogue
    changed = np.abs(diameter - network.diameter[links]) > SAME_DIAMETER
    if len(fixed := np.setdiff1d(links[changed], problem.sized)):
        raise InputError(f"{source} changes {network.link_ids[fixed[0]]}, which is fixed or is not a pipe.")
    if len(missing := np.setdiff1d(problem.sized, links)):
        names = some([network.link_ids[link] for link in missing])
        warn(f"{source} leaves out pipe {names}, so the diameter in the network file is used there.")
    if roughness is None:
        roughness = network.roughness[links]
        if catalogue.roughness is not None:
            types = Sizes(diameter, roughness).catalogue_rows(problem)
            roughness = np.where(types == ABSENT, roughness, catalogue.roughness[types])
    diameters, roughnesses = network.diameter.copy(), network.roughness.copy()
    diameters[links], roughnesses[links] = diameter, roughness
    return Sizes(diameters[problem.sized], roughnesses[problem.sized])
