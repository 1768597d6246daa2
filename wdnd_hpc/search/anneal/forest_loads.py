"""What a supply forest must carry besides the normal day: the largest fire below each pipe.

In a forest the worst fire for a junction is its own, and that loads every pipe on its way. Head is measured
against the fire's limits, so the day's losses count by the ratio of the two allowances.
"""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.model import Floats, Problem
from wdnd_hpc.model.cases import NONE


class Fires(NamedTuple):
    flow: Floats
    """By junction: the most that any case draws there on top of `base`."""
    base: Floats
    min_pressure: Floats
    day_weight: float


def fires_of(problem: Problem) -> Fires:
    network, day = problem.network, problem.limits.min_pressure
    flow, base, least = np.zeros((3, network.junction_count))
    least[:] = -np.inf
    for cases in problem.cases:
        usual, extra = network.demand[cases.period], np.zeros(network.junction_count)
        has_hydrant = cases.hydrant != NONE
        np.maximum.at(extra, cases.hydrant[has_hydrant], cases.flow[has_hydrant])
        factor = float(np.median(cases.demand[usual > 0] / usual[usual > 0])) if (usual > 0).any() else 0.0
        extra += np.where(cases.demand > factor * usual + 1e-9, cases.demand - factor * usual, 0.0)
        if extra.any() or factor > 1:
            flow, base = np.maximum(flow, extra), np.maximum(base, factor * usual)
            least = np.maximum(least, cases.limits.min_pressure)
    if not (is_limited := np.isfinite(least) & np.isfinite(day)).any():
        return Fires(flow * 0, base * 0, day, 1.0)
    static = (network.source_head.max() - network.elevation)[is_limited]
    weight = np.maximum(static - least[is_limited], 1e-3) / np.maximum(static - day[is_limited], 1e-3)
    return Fires(flow, base, np.where(is_limited, least, day), float(np.median(weight)))
