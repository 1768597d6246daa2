"""The pipe schedule: a design as a table."""

import numpy as np

from wdnd_hpc.model import Design, Floats, HeadLossLaw, Problem
from wdnd_hpc.model.ladders import NO_ROW
from wdnd_hpc.model.options import Option
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.text.spreadsheet import as_text, csv_bytes
from wdnd_hpc.text.units import SI, UnitSystem


def schedule_csv(problem: Problem, design: Design, velocity: Floats, units: UnitSystem = SI) -> bytes:
    """One row for each pipe that had a choice. `velocity` is the highest in each link."""
    network, options, sizes = problem.network, problem.options, Sizes.of_design(problem, design)
    is_height, pipes = network.law is HeadLossLaw.DARCY_WEISBACH, options.pipes
    rows, (diameter, roughness) = (
        problem.ladders.row[options.decision, design[options.decision]],
        sizes.chosen(problem),
    )
    menus = [options.menus[menu] for menu in options.menu]
    price = np.array(
        [
            menu.catalogue.cost_per_m[row]
            if row != NO_ROW
            else menu.reline_cost_per_m
            if option == Option.RELINE
            else 0
            for menu, row, option in zip(menus, rows, sizes.option, strict=True)
        ]
    )
    columns = {
        "pipe": [as_text(network.link_ids[link]) for link in pipes],
        "start_node": [as_text(network.node_ids[node]) for node in network.start[pipes]],
        "end_node": [as_text(network.node_ids[node]) for node in network.end[pipes]],
    }
    carrying = np.where(sizes.option == Option.DUPLICATE, options.twins, pipes)
    numbers = {
        units.length.key("length"): units.length.of(network.length[pipes]),
        units.diameter.key("diameter"): units.diameter.of(diameter),
        units.roughness.key("roughness") if is_height else "roughness": (
            units.roughness.of(roughness) if is_height else roughness
        ),
        units.length.key("cost_per"): price * units.length.size,
        "cost": price * network.length[pipes],
        units.velocity.key("max_velocity"): units.velocity.of(velocity[carrying]).round(4),
    }
    columns |= {title: [f"{value:.12g}" for value in column] for title, column in numbers.items()}
    if not options.are_sizes_alone:
        columns["action"] = [str(Option(option)) for option in sizes.option]
    if any(menu.catalogue.names for menu in options.menus):
        names = (menu.catalogue.names for menu in menus)
        columns["product"] = [
            as_text(own[row]) if own and row != NO_ROW else "" for own, row in zip(names, rows, strict=True)
        ]
    return csv_bytes([list(columns), *zip(*columns.values(), strict=True)])
