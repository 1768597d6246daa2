"""The catalogue as a ladder of sizes, and the price of one rung, by which temperatures are measured."""

import numpy as np

from wdnd_hpc.hydraulics.insight import DOWN, UP
from wdnd_hpc.model import Catalogue, Design, Indices, Problem


def ladder(catalogue: Catalogue) -> Indices:
    """(types, 3): the type that DOWN, UP and STAY lead to. Equal rows are one rung; the ends stay put."""
    roughness = np.zeros(len(catalogue)) if catalogue.roughness is None else catalogue.roughness
    rows = np.stack([catalogue.diameter, catalogue.cost_per_m, roughness], axis=1)
    is_new = np.r_[True, (rows[1:] != rows[:-1]).any(axis=1)]
    rungs, rung = np.flatnonzero(is_new), np.cumsum(is_new) - 1
    own = np.arange(len(catalogue))
    down = np.where(rung > 0, rungs[rung - 1], own)
    up = np.where(rung < rung[-1], rungs[np.minimum(rung + 1, rung[-1])], own)
    return np.stack([down, up, own], axis=1)


def rung_price(problem: Problem, design: Design) -> float:
    """What taking a pipe of this design down a size typically saves; failing that, what going up costs."""
    rungs, costs, pipes = ladder(problem.catalogue), problem.pipe_costs, np.arange(len(design))
    for direction in (DOWN, UP):
        change = np.abs(costs[pipes, rungs[design, direction]] - costs[pipes, design])
        if change.any():
            return float(change[change > 0].mean())
    return 1.0
