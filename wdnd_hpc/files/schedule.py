"""The pipe schedule: a design as a table, written and read."""

from pathlib import Path

from wdnd_hpc.files.sizes import Sizes
from wdnd_hpc.files.spreadsheet import as_text, csv_bytes
from wdnd_hpc.files.tables.columns import Column
from wdnd_hpc.files.tables.ids import look_up_ids
from wdnd_hpc.files.tables.pipe_columns import is_cost, is_diameter, read_diameters, read_roughness
from wdnd_hpc.files.tables.reader import read_table
from wdnd_hpc.model import Design, Floats, HeadLossLaw, Problem


def schedule_csv(problem: Problem, design: Design, velocity: Floats) -> bytes:
    """One row for each sized pipe. `velocity` is the highest in each link."""
    network, sized, sizes = problem.network, problem.sized, Sizes.of_design(problem, design)
    is_height = network.law is HeadLossLaw.DARCY_WEISBACH
    price = problem.catalogue.cost_per_m[design]
    texts = {
        "pipe": [network.link_ids[link] for link in sized],
        "start_node": [network.node_ids[node] for node in network.start[sized]],
        "end_node": [network.node_ids[node] for node in network.end[sized]],
    }
    numbers = {
        "length_m": network.length[sized],
        "diameter_mm": sizes.diameter * 1000,
        "roughness_mm" if is_height else "roughness": sizes.roughness * (1000 if is_height else 1),
        "cost_per_m": price,
        "cost": price * network.length[sized],
        "max_velocity_m_s": velocity[sized].round(4),
    }
    columns = [[as_text(cell) for cell in column] for column in texts.values()]
    columns += [[f"{value:.12g}" for value in column] for column in numbers.values()]
    return csv_bytes([[*texts, *numbers], *zip(*columns, strict=True)])


def _is_pipe(column: Column) -> bool:
    describes = is_diameter(column) or is_cost(column) or column.says("nodes?|length|rough.*|type|material")
    return column.says(r"(pipe|link)(s|id)?|id|name|label") and not describes


def read_design(path: Path, problem: Problem) -> Sizes:
    table = read_table(path, {"pipe": _is_pipe, "diameter_mm": is_diameter}, problem.network.link_ids)
    column = table.one(_is_pipe, lambda each: each.says(r"pipe\w*|link\w*"), lambda each: each.says("id"))
    links = look_up_ids(table, column, problem.network.link_ids, "pipe")
    roughness = read_roughness(table, problem.network.law)
    return Sizes.listed(problem, str(path), links, read_diameters(table), roughness)
