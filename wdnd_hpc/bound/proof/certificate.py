"""A proof of a bound, and its check. Nothing in it is trusted: any of the right shape proves something."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields

import numpy as np

from wdnd_hpc.bound.proof.description import Description, SteadyState
from wdnd_hpc.bound.proof.lagrangian import Lagrangian
from wdnd_hpc.bound.proof.region import BY_OPTION, Split, path_to, region_of
from wdnd_hpc.bound.proof.relaxation import KNOTS, is_usable, relax
from wdnd_hpc.bound.proof.tariff import Prices
from wdnd_hpc.model import Indices


class FlawError(ValueError):
    """A certificate does not fit its problem."""


@dataclass(frozen=True, eq=False)
class Certificate:
    states: Indices
    group: Indices
    """(states, junctions): each customer's commodity."""
    splits: list[Split]
    """Region 0 holds all designs. Split i cuts an earlier region into regions 2i + 1 and 2i + 2."""
    prices: dict[int, Prices]
    """By region. They also hold for its parts."""


def bound_proved(
    description: Description, certificate: Certificate, on_share: Callable[[float], None] = lambda _: None
) -> float:
    """The least bound of the regions that are not cut. `on_share` hears how much of the work is done."""
    if not len(certificate.states):
        return description.cheapest()
    _check_shape(description, certificate)
    relaxation, splits = relax(description, certificate.states, certificate.group), certificate.splits
    bounds: list[float] = []
    for number in range(2 * len(splits) + 1):
        region = region_of(relaxation, path_to(number, splits))
        known = [
            description.cheapest(region.allowed),
            bounds[splits[(number - 1) // 2].region] if number else 0,
        ]
        if prices := certificate.prices.get(number):
            known.append(description.rounded_up(Lagrangian(relaxation, region, prices).value()))
        bounds.append(max(known))
        on_share(number / (2 * len(splits) + 1))
    return float(np.delete(bounds, [split.region for split in splits]).min())


def _check_shape(description: Description, certificate: Certificate) -> None:
    states, group, links = certificate.states, certificate.group, description.link_count
    if not all(
        0 <= state < description.state_count and is_usable(description.state(state))
        for state in states.tolist()
    ):
        raise FlawError("it uses a steady state that the problem does not have, or one with an inflow")
    by_junction = len(states), description.junction_count
    if group.shape != by_junction or not 0 <= group.min() <= group.max() <= description.junction_count:
        raise FlawError("its commodities do not fit the junctions")
    for number, (region, state, place, at) in enumerate(certificate.splits):
        places = len(description.cost) if state == BY_OPTION else links
        if not (
            0 <= region <= 2 * number
            and BY_OPTION <= state < len(states)
            and 0 <= place < places
            and np.isfinite(at)
        ):
            raise FlawError(f"its split {number} does not fit the network")
    count = group.max() + 1
    shapes = [
        (*by_junction, count),
        (len(states), count),
        (len(states), links, 2, KNOTS),
        (*by_junction, KNOTS),
    ]
    for prices in certificate.prices.values():
        if [part.shape for part in prices] != shapes or not all((abs(part) < 1e38).all() for part in prices):
            raise FlawError("its prices do not fit the network, or are not all numbers")


def fingerprint(description: Description) -> str:
    """Of all that a bound depends on, to seven digits, so that it is the same on any machine."""
    digest = hashlib.sha256(description.law.name.encode())
    for holder in _parts(description):
        for field in fields(holder):
            if isinstance(value := getattr(holder, field.name), np.ndarray | int | float):
                digest.update(np.ascontiguousarray(value, dtype="<f4").tobytes())
    return digest.hexdigest()


def _parts(description: Description) -> Iterator[Description | SteadyState]:
    yield description
    yield from map(description.state, range(description.state_count))
