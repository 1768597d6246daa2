"""Who draws water, how much and when. Flows are in m³/h."""

import numpy as np
from numpy.random import RandomState

from wdnd_hpc.generate.layout import Layout
from wdnd_hpc.generate.recipe import Recipe
from wdnd_hpc.model import Floats

LARGE_DEMAND = 122.0
DEMAND_PER_METRE = 0.000215
"""Of the pipes that adjoin a junction."""
SMALL_CONSUMERS = {"domestic": 0.8, "commercial": 0.1, "public": 0.1}
LARGE_CONSUMERS = ("industrial", "energy")


def _daily_pattern(night: float, peak: float, *rushes: tuple[float, float, float]) -> Floats:
    """Hourly factors that rise from `night` to `peak` in bell curves: (hour, width, relative height)."""
    hours = np.arange(24)
    swell = np.zeros(24)
    for hour, width, height in rushes:
        apart = (hours - hour + 12) % 24 - 12
        swell += height * np.exp(-0.5 * (apart / width) ** 2)
    return night + (peak - night) * swell / swell.max()


PATTERNS = {
    "domestic": _daily_pattern(0.3, 1.9, (7.5, 1.5, 1.0), (13, 3, 0.45), (19, 2, 0.85)),
    "commercial": _daily_pattern(0.2, 1.8, (11, 2.5, 1.0), (16.5, 2.5, 0.95)),
    "public": _daily_pattern(0.25, 2.0, (12, 3.5, 1.0)),
    "industrial": _daily_pattern(0.6, 1.5, (9.5, 2.5, 1.0), (15, 2.5, 0.9)),
    "energy": _daily_pattern(0.75, 1.5, (8, 2, 0.3), (18.5, 3, 1.0)),
}


def draw_demands(recipe: Recipe, layout: Layout, random: RandomState) -> tuple[Floats, list[str]]:
    """Each junction's base demand, and the name of its pattern."""
    adjoining = np.bincount(layout.ends.ravel(), np.repeat(layout.length, 2))[: recipe.junctions]
    demand = DEMAND_PER_METRE * adjoining.astype(np.float64)
    pattern = random.choice(
        list(SMALL_CONSUMERS), recipe.junctions, p=list(SMALL_CONSUMERS.values())
    ).tolist()
    # The paper's groups of "400 pipes" have 395 to 399.
    share = 0.05 if round(recipe.pipes, -2) < 400 else 0.025
    for junction in random.permutation(recipe.junctions)[: max(1, round(share * recipe.junctions))]:
        demand[junction] = LARGE_DEMAND
        pattern[junction] = LARGE_CONSUMERS[random.randint(len(LARGE_CONSUMERS))]
    return demand, pattern
