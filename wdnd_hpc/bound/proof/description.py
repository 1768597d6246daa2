"""A sizing problem as the bound sees it: pipes with options, and steady states that must hold."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wdnd_hpc.model import Bools, Floats, HeadLossLaw, Indices


@dataclass(frozen=True, eq=False)
class SteadyState:
    demand: Floats
    """m³/s, by junction."""
    source_head: Floats
    least_head: Floats
    """Metres, by junction, like `most_head`. An infinite value is no limit, nor is any at a junction
    that draws nothing and is cut off."""
    most_head: Floats
    closed: Bools
    """By link: closed whatever its option."""
    max_velocity: Floats
    max_gradient: Floats
    """By link. The second holds only where a new pipe is laid."""


@dataclass(frozen=True, eq=False)
class Description:
    """Each decision takes one option, which sets the bore of one link or of several.

    Junctions are numbered before sources. A fixed pipe is a decision with one option, and a pipe with a
    duplicate is two links under one decision.
    """

    junction_count: int
    node_count: int
    start: Indices
    end: Indices
    length: Floats
    minor_loss: Floats
    decision: Indices
    """By link."""
    cost: Floats
    """(decisions, options). Infinite where a decision has fewer options."""
    diameter: Floats
    """(links, options). Zero where the option leaves the link closed."""
    roughness: Floats
    is_laid: Bools
    law: HeadLossLaw
    viscosity: float
    state_count: int
    state: Callable[[int], SteadyState]
    """Made on demand, since there may be one for every hydrant."""

    @property
    def link_count(self) -> int:
        return len(self.start)

    @cached_property
    def typical_cost(self) -> float:
        """The mean of the decisions' cheapest options that are not free. It sets the scale of prices."""
        least = np.where(self.cost > 0, self.cost, np.inf).min(axis=1)
        return float(least[np.isfinite(least)].mean()) if np.isfinite(least).any() else 1.0

    def cheapest(self, allowed: Bools | bool = True) -> float:
        """The cost of each decision's cheapest allowed option, less the rounding of any such sum."""
        total = math.fsum(np.where(allowed, self.cost, np.inf).min(axis=1).tolist())
        return total if self._divisor else total * (1 - 1e-13)

    def rounded_up(self, bound: float) -> float:
        """No design costs more than the dearest options, nor between two multiples of the costs' divisor."""
        if bound > self._dearest * (1 + 1e-9):
            return math.inf
        if self._divisor and bound > 0:
            return float(math.ceil(bound / self._divisor - 1e-6) * self._divisor)
        return bound

    @cached_property
    def _dearest(self) -> float:
        return float(np.where(np.isfinite(self.cost), self.cost, 0).max(axis=1).sum())

    @cached_property
    def _divisor(self) -> int:
        """0 unless all costs are whole numbers."""
        costs = np.unique(self.cost[np.isfinite(self.cost)]).tolist()
        return math.gcd(*map(int, costs)) if all(cost.is_integer() for cost in costs) else 0
