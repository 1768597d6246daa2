"""A part of all designs, marked out by the options that they take and the flows that they carry."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from wdnd_hpc.bound.proof.relaxation import Relaxation
from wdnd_hpc.model import Bools, Floats

BY_OPTION = -1
_MOST_SWEEPS = 200


class Split(NamedTuple):
    """Cuts a region in two: by a link's flow in one state, or with `BY_OPTION` by a decision's option."""

    region: int
    state: int
    place: int
    """The link or the decision."""
    at: float
    """The lower part has flows or options up to this, and the upper part has the rest."""


class Region(NamedTuple):
    allowed: Bools
    """(decisions, options)."""
    least: Floats
    """(states, links): the least flow from start to end, as `most` is the most."""
    most: Floats

    def flows(self, relaxation: Relaxation) -> Floats:
        """(2, states, links, directions, options): the least and the most flow, which may cross."""
        least = np.stack([self.least, -self.most], axis=2)[..., None]
        most = np.stack([self.most, -self.least], axis=2)[..., None]
        least, most = np.maximum(least, relaxation.flows[:, 0]), np.minimum(most, relaxation.flows[:, 1])
        return np.stack([least, np.where(self.allowed[relaxation.description.decision, None], most, -1.0)])


def path_to(region: int, splits: list[Split]) -> Iterator[tuple[Split, bool]]:
    """Split i makes regions 2i + 1 and 2i + 2, its lower and its upper part. Region 0 holds all designs."""
    while region:
        split = splits[(region - 1) // 2]
        yield split, region % 2 == 0
        region = split.region


def region_of(relaxation: Relaxation, path: Iterable[tuple[Split, bool]]) -> Region:
    """What is left after each split in turn; true takes the upper part."""
    description = relaxation.description
    allowed, options = np.isfinite(description.cost), np.arange(description.cost.shape[1])
    least, most = np.full((2, *relaxation.closed.shape[:2]), np.inf) * [[[-1]], [[1]]]
    for (_, state, place, at), upper in path:
        if state == BY_OPTION:
            allowed[place] &= (options > at) == upper
        elif upper:
            least[state, place] = max(least[state, place], at)
        else:
            most[state, place] = min(most[state, place], at)
    widest = np.where(allowed[description.decision, None], relaxation.flows[:, 1], 0).max(axis=3).clip(0)
    least, most = np.maximum(least, -widest[..., 1]), np.minimum(most, widest[..., 0])
    for state in range(len(least)):
        _tighten(relaxation, state, least[state], most[state])
    return Region(allowed, least, most)


def _tighten(relaxation: Relaxation, state: int, least: Floats, most: Floats) -> None:
    """A link must bring a junction whatever its other links cannot. This fixes the flows in branches."""
    description = relaxation.description
    links, junctions = description.link_count, description.junction_count
    node = np.concatenate([description.end, description.start])
    demand = relaxation.demand[state, node]
    for _ in range(_MOST_SWEEPS):
        low, high, width = np.concatenate([least, -most]), np.concatenate([most, -least]), most - least
        rounding = 1e-12 * (np.bincount(node, abs(low) + abs(high))[node] + demand)
        margin = np.where(node < junctions, rounding, np.inf)
        at_least = demand - (np.bincount(node, high)[node] - high) - margin
        at_most = demand - (np.bincount(node, low)[node] - low) + margin
        np.maximum(least, np.maximum(at_least[:links], -at_most[links:]), out=least)
        np.minimum(most, np.minimum(at_most[:links], -at_least[links:]), out=most)
        if (least > most).any() or (most - least >= 0.99 * width).all():
            return
