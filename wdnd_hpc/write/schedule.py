"""The pipe schedule: a design as a table."""

from wdnd_hpc.model import Design, Floats, HeadLossLaw, Problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.text.spreadsheet import as_text, csv_bytes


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
