"""The bound that any prices give on a region: a term for each node, and one for each decision."""

import math

import numpy as np

from wdnd_hpc.bound.proof.region import Region
from wdnd_hpc.bound.proof.relaxation import KNOTS, Relaxation
from wdnd_hpc.bound.proof.spans import Spans, floors
from wdnd_hpc.bound.proof.tariff import ROUNDING, Prices, Tariff
from wdnd_hpc.model import Floats

_PRECISION = 1e-3
"""Of a decision's cost: how closely its least value is sought. Any precision gives a valid bound."""
_MOST_HALVINGS = 20
_MOST_SPANS = 20_000
_BATCH = 200_000
"""Ranges of flow times prices, in one batch of decisions."""


class Lagrangian:
    """The sum of `of_nodes` and of `of_decisions` for every batch is the bound."""

    def __init__(self, relaxation: Relaxation, region: Region, prices: Prices) -> None:
        description = relaxation.description
        self._relaxation, self._flows = relaxation, region.flows(relaxation)
        self._tariff = Tariff(relaxation, prices)
        each_link = 2 * relaxation.closed[:, 0].size * (relaxation.volume.shape[1] + 2 * KNOTS)
        work = np.cumsum(np.bincount(description.decision)) * each_link
        self._batch = np.unique(work // _BATCH, return_inverse=True)[1]
        self.batch_count = int(self._batch[-1]) + 1

    def value(self) -> float:
        return sum(map(self.of_decisions, range(self.batch_count)), self.of_nodes())

    def of_nodes(self) -> float:
        """What each demand is worth less what the node is paid, at the knot where that is least."""
        relaxation, tariff = self._relaxation, self._tariff
        if (relaxation.low > relaxation.high).any():
            return math.inf
        state, node = np.indices((len(relaxation.low), relaxation.description.node_count), sparse=True)
        heads = relaxation.low[..., None] + relaxation.spacing[:, None, None] * np.arange(KNOTS)
        delivery = tariff.delivery[state, node, relaxation.group][..., None]
        worth = np.broadcast_arrays(
            delivery, tariff.head[state, relaxation.group][..., None] * heads, tariff.water
        )
        terms = relaxation.demand[..., None] * np.array(worth)
        value = (terms - ROUNDING * abs(terms)).sum(axis=0)
        np.subtract.at(value, (state[..., None], tariff.ends), tariff.side + ROUNDING * abs(tariff.side))
        return float(value.min(axis=2, where=tariff.is_knot, initial=np.inf).sum())

    @np.errstate(invalid="ignore")  # an impossible decision is worth infinity, and none of its spans matters
    def of_decisions(self, batch: int) -> float:
        """The least that these decisions can add, each on its own. Spans of flow that matter are halved."""
        description = self._relaxation.description
        decisions = np.flatnonzero(self._batch == batch)
        links = np.flatnonzero(self._batch[description.decision] == batch)
        owner, cost = description.decision[links] - decisions[0], description.cost[decisions]

        def by_option(values: Floats) -> Floats:
            total = cost * (1 - ROUNDING)
            np.add.at(total, owner, values.sum(axis=0))
            return total

        flows = self._flows[:, :, links]
        spans, flow = np.array(np.nonzero(flows[0] <= flows[1])), flows[:, flows[0] <= flows[1]]
        settled, reached = np.full((2, flows.shape[1], len(links), cost.shape[1]), np.inf)
        for _ in range(_MOST_HALVINGS):
            state, link, direction, option = spans
            place, decision = (state, link, option), owner[link]
            floor, halfway = floors(self._tariff, Spans(state, links[link], direction, option, flow))
            np.minimum.at(reached, place, halfway)
            least = settled.copy()
            np.minimum.at(least, place, floor)
            best = by_option(reached)
            tolerance = _PRECISION * np.maximum(
                cost[decision, best.argmin(axis=1)[decision]], description.typical_cost
            )
            matters = (
                by_option(least)[decision, option] + (floor - least[place])
                < best.min(axis=1)[decision] - tolerance
            )
            matters &= floor < reached[place] - tolerance / flows.shape[1]
            if not 0 < matters.sum() < _MOST_SPANS:
                break
            np.minimum.at(settled, place, np.where(matters, np.inf, floor))
            spans, (first, last) = np.tile(spans[:, matters], 2), flow[:, matters]
            flow = np.block([[first, (first + last) / 2], [(first + last) / 2, last]])
        return float(by_option(least).min(axis=1).sum())
