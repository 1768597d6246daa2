"""Prices, and what a link pays at them for a flow and a loss."""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.bound.proof.relaxation import KNOTS, Relaxation
from wdnd_hpc.model import Floats, Indices

ROUNDING = 1e-11
"""Taken off each sum, as a share of the size of its terms: far more than float64 can lose."""


class Prices(NamedTuple):
    """Every array's first axis is the state. Prices by knot are stated as the rise from the knot before."""

    delivery: Floats
    """(states, junctions, commodities): the worth of each m³/s at a junction."""
    head: Floats
    """(states, commodities): what each metre of head adds to that."""
    side: Floats
    """(states, links, 2, knots): what a link pays a node for the head at its start, and at its end."""
    water: Floats
    """(states, junctions, knots): what the head adds to the worth of any commodity."""


class Tariff:
    """The prices at every node and knot. Water is worth nothing at a source."""

    def __init__(self, relaxation: Relaxation, prices: Prices) -> None:
        delivery, self.head, side, water = (each.astype(np.float64) for each in prices)
        description, sources = relaxation.description, relaxation.low[:, delivery.shape[1] :, None]
        self.relaxation, self.last_knot = relaxation, relaxation.last_knot
        self.ends = np.column_stack([description.start, description.end])
        self.is_knot = np.arange(KNOTS) <= self.last_knot[..., None]
        self.delivery = np.concatenate([delivery, -sources * self.head[:, None]], axis=1)
        side[..., 0] = water[..., 0] = 0
        water = np.pad(water, ((0, 0), (0, sources.shape[1]), (0, 0))) * self.is_knot
        self.side, self.water = (side * self.is_knot[:, self.ends]).cumsum(axis=-1), water.cumsum(axis=-1)
        self.steepest_water = abs(water).max(axis=2)[:, self.ends].max(axis=2)
        """By state and link, like the sizes of the terms: those that are fixed, and those for each m³/s."""
        self.size = abs(self.side).max(axis=(2, 3))
        at_node = abs(self.delivery).max(axis=2) + abs(self.water).max(axis=2)
        self.size_per_flow = at_node[:, self.ends].sum(axis=2) + abs(self.head).max() * -relaxation.low.min()
        gaps = (0, 0), (0, 0), (0, 0), (KNOTS, KNOTS)
        self._side = np.pad(
            np.where(self.is_knot[:, self.ends], self.side, np.inf), gaps, constant_values=np.inf
        )
        self._water = np.pad(self.water[:, self.ends], gaps)

    def paid(
        self, state: Indices, link: Indices, side: Indices, outflow: Floats, first: Indices | int
    ) -> Floats:
        """(KNOTS + 1, points): what one end pays at the knots from `first` on; infinity off them."""
        row = np.ravel_multi_index((state, link, side, KNOTS + first), self._side.shape)
        at = row + np.arange(KNOTS + 1)[:, None]
        return self._side.take(at) + outflow * self._water.take(at)

    def least_paid(self, state: Indices, link: Indices, side: Indices, flow: Floats, shift: Floats) -> Floats:
        """What both ends pay, if the head downstream is `shift` knots higher. One is then best at a knot."""
        up, down = self.ends[link, side], self.ends[link, 1 - side]
        shift = shift.clip(-self.last_knot[state, up], self.last_knot[state, down])
        whole = np.floor(shift).astype(np.int64)
        upper, lower = self.paid(state, link, side, flow, -1), self.paid(state, link, 1 - side, -flow, whole)
        both, part = upper[1:] + lower[:-1], shift - whole
        either = np.where(part > 0, np.minimum(upper[1:] + lower[1:], upper[:-1] + lower[:-1]), 0)
        return ((1 - part).clip(1e-300) * both + part * either).min(axis=0)
