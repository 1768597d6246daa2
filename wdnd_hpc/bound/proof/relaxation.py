"""The chosen steady states, with what their limits imply for every head and flow."""

import math
from typing import NamedTuple

import numpy as np

from wdnd_hpc.bound.proof.description import Description, SteadyState
from wdnd_hpc.bound.proof.losses import LEAK, Pipes, leeway
from wdnd_hpc.model import Bools, Floats, Indices
from wdnd_hpc.model.reach import unreached

HEAD_TOLERANCE = 1e-3
"""Metres by which each limit on head is eased: a thousand times what `check` forgives."""
VELOCITY_TOLERANCE = 1e-4
FASTEST = 1e6
"""m/s. It stands in for no limit."""
SIGN = np.array([1.0, -1.0])
"""Of the flow in each direction: from a link's start to its end, and back."""
REST = 0
"""The commodity of unknown volume: water for other sources, and for customers that have no other."""
KNOTS = 16
"""The heads at which a node's prices are stated. They are straight in between."""


class Relaxation(NamedTuple):
    """Every array's first axis is the state. Heads are measured from that state's highest source."""

    description: Description
    demand: Floats
    """By node, like `group`: the commodity that this demand is part of."""
    group: Indices
    volume: Floats
    """By commodity: its demand, or 0 for `REST`."""
    spacing: Floats
    """Metres between knots. A node's first knot is at its least head."""
    low: Floats
    """By node: the least head, as `high` is the most."""
    high: Floats
    closed: Bools
    """(states, links, options)."""
    flows: Floats
    """(states, 2, links, directions, options): the least and the most flow. They cross where none will do."""

    @property
    def last_knot(self) -> Indices:
        """By node: the first knot that no head is above."""
        return np.ceil((self.high - self.low) / self.spacing[:, None]).clip(0).astype(np.int64)


def is_usable(state: SteadyState) -> bool:
    """An inflow can lift heads above the sources, and feeds customers from no source."""
    return bool((state.demand >= 0).all())


def relax(description: Description, states: Indices, group: Indices) -> Relaxation:
    """`group` is (states, junctions). The states must be usable."""
    chosen = [description.state(state) for state in states.tolist()]
    to_nodes = (0, 0), (0, description.node_count - description.junction_count)
    demand, group = np.pad([state.demand for state in chosen], to_nodes), np.pad(group, to_nodes)
    volume = np.array([np.bincount(g, d, group.max() + 1) for g, d in zip(group, demand, strict=True)], float)
    volume[:, REST] = 0
    low, high, closed, flows = map(np.array, zip(*(_ranges(description, s) for s in chosen), strict=True))
    spacing = np.maximum((high - low).max(axis=1), HEAD_TOLERANCE) / (KNOTS - 1.01)
    return Relaxation(description, demand, group, volume, spacing, low, high, closed, flows)


def _ranges(description: Description, state: SteadyState) -> tuple[Floats, Floats, Bools, Floats]:
    pipes = Pipes.all_of(description)
    closed = (description.diameter == 0) | state.closed[:, None]
    low, high = _heads(state, pipes, closed)
    most = math.pi / 4 * pipes.diameter**2 * np.minimum(state.max_velocity, FASTEST)[:, None]
    if np.ptp(state.source_head) == 0:  # no water passes from source to source
        most = np.minimum(most, state.demand.sum())
    most = most * (1 + VELOCITY_TOLERANCE) + LEAK
    most_loss = np.where(description.is_laid, (state.max_gradient * description.length)[:, None], np.inf)
    flows = []
    for up, down in (description.start, description.end), (description.end, description.start):
        least_drop, most_drop = (low[up] - high[down])[:, None], (high[up] - low[down])[:, None]
        allowed = np.minimum(most_drop, most_loss * (1 + VELOCITY_TOLERANCE) + HEAD_TOLERANCE)
        least = _flow_at(pipes, least_drop, most, 1)[0] if (least_drop > 0).any() else 0.0
        widest = np.where(closed, 2 * LEAK * most_drop, _flow_at(pipes, allowed, most, -1)[1])
        flows.append([np.where(closed, 0.0, least), np.where(most_drop < 0, -1.0, widest)])
    return low, high, closed, np.moveaxis(np.array(flows), 0, 2)


def _heads(state: SteadyState, pipes: Pipes, closed: Bools) -> tuple[Floats, Floats]:
    """No head is above the highest source, and the lowest is at a customer or a source."""
    top, total = state.source_head.max(), state.demand.sum()
    lowest = np.concatenate([state.least_head[state.demand > 0], state.source_head]).min()
    if lowest == -np.inf:  # below the lowest source, no pipe carries more than all the demand
        worst = np.where(closed, total / LEAK, pipes.loss(total)).max(axis=1)
        lowest = state.source_head.min() - 2 * worst.sum()
    description, is_open = pipes.description, ~closed.any(axis=1)
    sources = range(description.junction_count, description.node_count)
    may_be_dry = unreached(
        description.node_count, description.start[is_open], description.end[is_open], sources
    )
    is_free = may_be_dry[: description.junction_count] & (state.demand == 0)
    low = np.r_[
        np.where(is_free, lowest, np.maximum(state.least_head, lowest)) - HEAD_TOLERANCE, state.source_head
    ]
    high = np.r_[np.where(is_free, top, np.minimum(state.most_head, top)) + HEAD_TOLERANCE, state.source_head]
    return low - top, high - top


def _flow_at(pipes: Pipes, head: Floats, most: Floats, side: int) -> tuple[Floats, Floats]:
    """Two flows up to `most`, around the one whose loss, with its leeway on one side, is `head`."""
    under, over = np.zeros_like(most), most
    for halving in range(20):  # of the logarithm
        trial = over * 2.0 ** -(32 / 2**halving)
        exceeds = pipes.loss(trial) + side * leeway(trial) > head
        under, over = np.where(exceeds, under, trial), np.where(exceeds, trial, over)
    return under, over
