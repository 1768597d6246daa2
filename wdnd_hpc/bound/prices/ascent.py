"""A stochastic ascent of the prices. A step costs links times commodities."""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.bound.prices.answers import NAP, WAKE, new_answers
from wdnd_hpc.bound.prices.market import flat, in_lanes, new_market
from wdnd_hpc.bound.prices.steps import Adam, Climber, climb
from wdnd_hpc.bound.proof.tariff import Prices
from wdnd_hpc.bound.proof.region import Region
from wdnd_hpc.bound.proof.relaxation import KNOTS, REST, Relaxation
from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.compiled.struct import Array, lane_array
from wdnd_hpc.model import Floats, State

T = dict(b1=0.8, b2=0.99, floor=0.01, hfloor=0.003, mr=0.7, lr=1.2, pr=0.5, tr=.15, ad=0.1, base=0.08, lazy=0.3, nap=200, mem=0.1, al=.25, wf=1, pw=1.3, root=200, child=300, r0=1., rdec=.75, rc=.15, ripe=.002, retry=2, flow=.3, cap=20, hope=1.5, pri=.5)


class Mixture(NamedTuple):
    """The blend of designs that the prices leave undecided, which shows where to split a region."""

    weight: Floats
    """(decisions, options), adding up to 1 for each decision."""
    flow: Floats
    """(states, links): the mean flow, from start to end."""
    scatter: Floats
    """Its standard deviation."""


class Ascent:
    def __init__(self, relaxation: Relaxation, excess: float) -> None:
        self._relaxation, self._excess = relaxation, excess
        self._climber = climber = _new_climber(relaxation)
        self._adams = {name: getattr(climber, name) for name in Prices._fields}
        self._arrays = {name: getattr(climber, name) for name in ("through", "weight", "moments")}
        for name in ("flows", "options", "probes", "leader", "stream"):
            self._arrays[name] = getattr(climber.answers, name)
        for name, adam in self._adams.items():
            for part in ("price", "drift", "power", "mean", "stride"):
                self._arrays[f"{name}_{part}"] = getattr(adam, part)

    def begin(self, region: Region, prices: Prices | None) -> None:
        """Enter a region, from some prices or from those in hand. Steps count from 0 again."""
        answers = self._climber.answers
        flows = region.flows(self._relaxation)
        answers.flows[:] = flows.transpose(1, 2, 4, 3, 0).reshape(answers.flows.shape)
        answers.probes[..., [WAKE, NAP]] = 0, 8
        answers.options[..., NAP], answers.options[..., WAKE] = 8, np.where(region.allowed, 0, np.inf)
        answers.tune[:2] = T["lazy"], T["nap"]
        for adam, values in zip(self._adams.values(), prices or (), strict=False):
            flat(adam.price)[tuple(map(slice, values.shape))] = values
            adam.mean[:], adam.drift[:] = adam.price, 0

    def set_rate(self, rate: float) -> None:
        """Size each stride by what is at stake: a commodity's prices so far, or the cost of a node's pipes."""
        climber, description = self._climber, self._relaxation.description
        volume, junctions = flat(climber.answers.market.volume), description.junction_count
        typical = max(volume.sum(), 1e-9) / max(np.count_nonzero(volume), 1)
        least = T["base"] * self._excess / max(volume.sum(), 1e-9) * (typical / np.maximum(volume, 1e-4 * typical)) ** T["al"]
        stride = rate * (least + T["ad"] * abs(flat(climber.delivery.mean)[:, :junctions]).mean(axis=1))
        stride[:, REST] = T["tr"] * (stride * volume).sum(axis=1) / np.maximum(volume.sum(axis=1), 1e-9)
        flat(climber.delivery.stride)[:] = stride
        flat(climber.head.stride)[:] = T["mr"] * stride / np.maximum(-self._relaxation.low.mean(axis=1), 0.1)[:, None]
        cost = (climber.weight * np.nan_to_num(description.cost, posinf=0)).sum(axis=1)[description.decision]
        cost = np.maximum(cost, description.typical_cost / 10)
        at_node = np.bincount(climber.answers.market.node[0].ravel(), cost.repeat(2), description.node_count)
        stake = rate / KNOTS * at_node / climber.degree
        climber.side.stride[:] = T["lr"] * stake
        climber.water.stride[:, :junctions] = (T["pr"] * stake / (climber.through + climber.demand + T["wf"] * climber.unit[:, [REST]]))[:, :junctions]

    def climb(self, first: int, count: int) -> float:
        """Take some steps, and return roughly what the last prices prove."""
        climber, low = self._climber, self._relaxation.low
        total = climb(climber, first, count, T["mem"])
        state, node = np.indices(low.shape, sparse=True)
        worth = flat(climber.delivery.price)[state, node, climber.group] + flat(climber.head.price)[state, climber.group] * low
        return total + float((worth * climber.demand).sum())

    def prices(self) -> Prices:
        """The running means, which are far better than the prices of any one step."""
        relaxation, (delivery, head, side, water) = self._relaxation, (flat(a.mean) for a in self._adams.values())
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
    return Adam(price, error, drift, power, mean, stride, floor, T["b1"], T["b2"])


def _new_climber(relaxation: Relaxation) -> Climber:
    description, market, by_node = relaxation.description, new_market(relaxation), relaxation.low.shape
    states, blocks = market.state_count, KNOTS // WIDTH
    unit = np.maximum(flat(market.volume), 1e-12)
    unit[:, REST] = np.maximum(relaxation.demand.sum(axis=1) / 10, 1e-6)
    return Climber(
        answers=new_answers(description, market),
        junction_count=description.junction_count,
        delivery=_new_adam(market.delivery, lane_array(states, market.blocks), T["floor"]),
        head=_new_adam(market.head, lane_array(states, market.blocks), T["hfloor"]),
        side=_new_adam(lane_array(*market.node.shape, blocks), np.zeros(by_node), T["floor"]),
        water=_new_adam(lane_array(*by_node, blocks), np.zeros(by_node), T["floor"]),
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
