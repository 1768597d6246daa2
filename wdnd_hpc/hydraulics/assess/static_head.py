"""Junctions that need more head than any source has, whatever the design."""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.hydraulics.assess.assessment import TOLERANCE
from wdnd_hpc.model import Problem


class TooHigh(NamedTuple):
    junction: int
    """The one that needs most."""
    needed_head: float
    how_many: int
    period: int


def find_too_high(problem: Problem) -> TooHigh | None:
    network = problem.network
    if network.equipment.pumps or (network.demand < 0).any():
        return None
    highest = network.source_head.max(axis=1)
    period = 0 if network.equipment.tanks else int(highest.argmin())  # later levels depend on the design
    needed = network.elevation + problem.limits.min_pressure
    count = np.count_nonzero(needed > highest[period] + TOLERANCE)
    return TooHigh(int(needed.argmax()), float(needed.max()), int(count), period) if count else None
