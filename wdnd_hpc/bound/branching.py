"""Where to cut a region in two."""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.bound.prices.ascent import Mixture
from wdnd_hpc.bound.proof.description import Description
from wdnd_hpc.bound.proof.region import BY_OPTION, Region
from wdnd_hpc.model import Floats

_BY_FLOW, _NOISE = 0.1, 0.1
"""What a blend of flows counts for against one of options, and the scatter that the ascent itself leaves."""
_LAST_RESORT = 1e-3
"""Of the typical cost: the promise of a cut where nothing is blended."""
_HOPE, _PRIOR, _MOST_GAIN = 1.1, 0.25, 20
"""A cut is first thought to gain so many times the usual, with the weight of so many trials. No trial counts
for more than so many times its promise."""
_NARROWEST = 1e-7
"""m³/s: a range of flow that is not cut again."""


class Cuts(NamedTuple):
    """A cut of each decision's options, then one of each link's flow in each state."""

    at: Floats
    promise: Floats
    """Roughly the cost that the blend saves there. 0 where no cut is possible."""


def cuts_of(description: Description, region: Region, mixture: Mixture) -> Cuts:
    cost = np.where(region.allowed, description.cost, 0)
    parts = (
        _by_option(description, region, mixture.weight, cost),
        _by_flow(description, region, mixture, cost),
    )
    return Cuts(*(np.concatenate(each, axis=None) for each in zip(*parts, strict=True)))


def place_of(description: Description, cut: int) -> tuple[int, int]:
    """The state and the place of a `Split`."""
    decisions = len(description.cost)
    return (BY_OPTION, cut) if cut < decisions else divmod(cut - decisions, description.link_count)


def _by_option(description: Description, region: Region, weight: Floats, cost: Floats) -> Cuts:
    """Between the options that are blended; failing that, beside the one that is chosen."""
    under, paid = weight.cumsum(axis=1), (weight * cost).cumsum(axis=1)
    promise = abs(under * paid[:, -1:] - paid)
    beside = np.arange(cost.shape[1]) - weight.argmax(axis=1)[:, None]
    promise += _LAST_RESORT * description.typical_cost * ((beside == -1) + 0.1 * (beside == 0) + 0.01)
    taken = region.allowed.cumsum(axis=1)
    promise *= region.allowed & (taken < taken[:, -1:])
    return Cuts(promise.argmax(axis=1) * 1.0, promise.max(axis=1))


def _by_flow(description: Description, region: Region, mixture: Mixture, cost: Floats) -> Cuts:
    """At the mean of the flows that are blended."""
    width, stake = region.most - region.least, (mixture.weight * cost).sum(axis=1)[description.decision]
    scale = abs(mixture.flow).mean(axis=1, keepdims=True) + _NARROWEST
    blur = mixture.scatter / (abs(mixture.flow) + mixture.scatter + scale)
    promise = _BY_FLOW * (stake + description.typical_cost) * np.maximum(blur - _NOISE, 0)
    promise += 0.01 * _LAST_RESORT * description.typical_cost * width / (width + scale)
    at = mixture.flow.clip(region.least + 0.02 * width, region.most - 0.02 * width)
    return Cuts(at, np.where(width > _NARROWEST, promise, 0))


class Record:
    """What each cut has gained so far, against its promise."""

    def __init__(self, description: Description, state_count: int) -> None:
        self._decisions = len(description.cost)
        self.totals = np.zeros((2, 2, self._decisions + state_count * description.link_count))
        """By part, lower then upper: the gains, and the promises."""

    def note(self, cut: int, upper: bool, gain: float, promise: float) -> None:
        self.totals[int(upper), :, cut] += min(max(0, gain), _MOST_GAIN * promise), promise

    def best(self, promise: Floats) -> int:
        """The cut whose two parts should gain most. One that has not been tried is thought well of."""
        gained, promised = self.totals.transpose(1, 0, 2)
        usual = np.empty_like(gained)
        for kind in slice(self._decisions), slice(self._decisions, None):
            prior = 3 * promise.max()
            usual[:, kind] = (gained[:, kind].sum() + prior) / (promised[:, kind].sum() + prior)
        expected = (
            promise * (gained + _HOPE * usual * promise * _PRIOR) / (promised + promise * _PRIOR + 1e-300)
        )
        return int((np.sqrt(expected.prod(axis=0)) + 0.1 * expected.mean(axis=0)).argmax())
