"""A stochastic ascent of the prices. A step costs links times commodities."""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.bound.prices.answers import NAP, WAKE, new_answers
from wdnd_hpc.bound.prices.market import flat, new_market
from wdnd_hpc.bound.prices.steps import Adam, Climber, climb
from wdnd_hpc.bound.proof.region import Region
from wdnd_hpc.bound.proof.relaxation import KNOTS, REST, Relaxation
from wdnd_hpc.bound.proof.tariff import Prices
from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.compiled.struct import Array, lane_array
from wdnd_hpc.model import Floats, State

_FIRST_STRIDE, _OWN_STRIDE = 0.1, 0.1
"""A commodity's stride, as shares of the rough cost of a m³/s, and of its own mean price."""
_REST_STRIDE, _HEAD_STRIDE, _SIDE_STRIDE, _WATER_STRIDE = 0.15, 0.7, 1.2, 0.5
"""The others, each against its natural scale. None matters much within a factor of two."""
_IDLE_STAKE = 0.3
"""The least at stake in a link, as a share of the mean."""
_PATIENCE, _WAKINGS, _LONGEST_NAP = 0.4, 8, 200
"""A sleeper sleeps for this share of the time to close its margin, and wakes at least so often in a round."""


class Mixture(NamedTuple):
    """The blend of designs that the prices leave undecided, which shows where to split a region."""

    weight: Floats
    """(decisions, options), adding up to 1 for each decision."""
    flow: Floats
    """(states, links): the mean flow, from start to end."""
    scatter: Floats
    """Its standard deviation."""


class Ascent:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._climber = climber = _new_climber(relaxation)
        self._adams = {name: getattr(climber, name) for name in Prices._fields}
        self._arrays = {name: getattr(climber, name) for name in ("through", "weight", "moments")}
        for name in ("flows", "options", "probes", "leader", "stream", "sleep"):
            self._arrays[name] = getattr(climber.answers, name)
        self._arrays["active"] = climber.answers.market.active
        for name, adam in self._adams.items():
            for part in ("price", "drift", "power", "mean", "stride"):
                self._arrays[f"{name}_{part}"] = getattr(adam, part)

    def begin(self, region: Region, prices: Prices | None, steps: int, active: int) -> None:
        """Enter a region, from some prices or from those in hand. Steps count from 0 again."""
        answers = self._climber.answers
        flows = region.flows(self._relaxation)
        answers.flows[:] = flows.transpose(1, 2, 4, 3, 0).reshape(answers.flows.shape)
        answers.market.active[0] = active
        answers.sleep[:] = _PATIENCE, min(steps / _WAKINGS, _LONGEST_NAP)
        answers.probes[..., [WAKE, NAP]] = 0, 8
        answers.options[..., NAP], answers.options[..., WAKE] = 8, np.where(region.allowed, 0, np.inf)
        for adam, values in zip(self._adams.values(), prices or (), strict=False):
            flat(adam.price)[tuple(map(slice, values.shape))] = values
            adam.mean[:], adam.drift[:] = adam.price, 0

    def set_rate(self, rate: float, excess: float) -> None:
        """`excess` is roughly what carrying the water costs, beyond the cheapest options."""
        self._set_commodity_strides(rate, excess)
        self._set_head_strides(rate, excess)

    def _set_commodity_strides(self, rate: float, excess: float) -> None:
        climber, junctions = self._climber, self._relaxation.description.junction_count
        volume = flat(climber.answers.market.volume)
        totals = np.maximum(volume.sum(axis=1), 1e-9)
        size = np.maximum(volume * np.count_nonzero(volume) / totals.sum(), 1e-4)
        own = abs(flat(climber.delivery.mean)[:, :junctions]).mean(axis=1)
        stride = rate * (
            _FIRST_STRIDE * excess / totals[: climber.answers.market.active[0]].sum() / size**0.25
            + _OWN_STRIDE * own
        )
        stride[:, REST] = _REST_STRIDE * (stride * volume).sum(axis=1) / totals
        flat(climber.delivery.stride)[:] = stride
        budget = np.maximum(-self._relaxation.low.mean(axis=1, keepdims=True), 0.1)
        flat(climber.head.stride)[:] = _HEAD_STRIDE * stride / budget

    def _set_head_strides(self, rate: float, excess: float) -> None:
        """By what is at stake: the cost of a node's pipes."""
        climber, description = self._climber, self._relaxation.description
        cost = (climber.weight * np.nan_to_num(description.cost, posinf=0)).sum(axis=1)[description.decision]
        cost = np.maximum(
            cost, max(description.typical_cost / 10, _IDLE_STAKE * excess / description.link_count)
        ).repeat(2)
        stake = rate / KNOTS * np.bincount(climber.answers.market.node[0].ravel(), cost) / climber.degree
        climber.side.stride[:] = _SIDE_STRIDE * stake
        climber.water.stride[:] = (
            _WATER_STRIDE * stake / (climber.through + climber.demand + climber.unit[:, [REST]])
        )
        climber.water.stride[:, description.junction_count :] = 0

    def climb(self, first: int, count: int) -> None:
        climb(self._climber, first, count)

    def prices(self) -> Prices:
        """The running means, which are far better than the prices of any one step."""
        relaxation, (delivery, head, side, water) = (
            self._relaxation,
            (flat(a.mean) for a in self._adams.values()),
        )
        junctions, count = relaxation.description.junction_count, relaxation.volume.shape[1]
        node = self._climber.answers.market.node
        own = np.take_along_axis(head, relaxation.group, axis=1) * relaxation.spacing[:, None]
        shared = ((water + own[..., None]) * relaxation.demand[..., None]).reshape(-1, KNOTS)
        np.subtract.at(shared, node, side)
        side = side + (shared / self._climber.degree.reshape(-1, 1))[node]
        parts = delivery[:, :junctions, :count], head[:, :count], side, water[:, :junctions]
        return Prices(*(np.nan_to_num(part.astype(np.float32), posinf=0, neginf=0) for part in parts))

    def mixture(self) -> Mixture:
        flow, square = np.moveaxis(self._climber.moments, 2, 0)
        return Mixture(self._climber.weight.copy(), flow.copy(), np.sqrt(np.maximum(square - flow**2, 0)))

    def save(self) -> State:
        return {name: np.array(values) for name, values in self._arrays.items()}

    def restore(self, state: State) -> None:
        for name, values in self._arrays.items():
            values[...] = state[name]


def _new_adam(price: Array, stride: Array, floor: float) -> Adam:
    error, drift, power, mean = (lane_array(*price.shape[:-1]) for _ in range(4))
    power[...] = 0.1
    return Adam(price, error, drift, power, mean, stride, floor)


def _new_climber(relaxation: Relaxation) -> Climber:
    description, market, by_node = relaxation.description, new_market(relaxation), relaxation.low.shape
    states, blocks = market.state_count, KNOTS // WIDTH
    unit = np.maximum(flat(market.volume), 1e-12)
    unit[:, REST] = np.maximum(relaxation.demand.sum(axis=1) / 10, 1e-6)
    return Climber(
        answers=new_answers(description, market),
        junction_count=description.junction_count,
        delivery=_new_adam(market.delivery, lane_array(states, market.blocks), 0.01),
        head=_new_adam(market.head, lane_array(states, market.blocks), 0.003),
        side=_new_adam(lane_array(*market.node.shape, blocks), np.zeros(by_node), 0.01),
        water=_new_adam(lane_array(*by_node, blocks), np.zeros(by_node), 0.01),
        demand=relaxation.demand,
        group=relaxation.group,
        degree=np.bincount(market.node.ravel(), minlength=relaxation.low.size).reshape(by_node).clip(1) * 1.0,
        level=np.zeros(by_node),
        through=np.zeros(by_node) + unit[:, [REST]],
        unit=unit,
        shared=lane_array(*by_node, blocks),
        weight=np.zeros(description.cost.shape),
        moments=np.zeros((states, description.link_count, 2)),
    )
