"""Each decision's choices as a ladder of rungs, in order of carrying capacity.

All ladders have as many rungs as the longest: a shorter one repeats its top rung.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdnd_hpc.model.catalogue import Catalogue
from wdnd_hpc.model.network import HeadLossLaw, Network
from wdnd_hpc.model.options import Menu, Option, Options
from wdnd_hpc.model.types import Floats, Indices

NO_ROW = -1


@dataclass(frozen=True, eq=False)
class Ladders:
    links: Indices
    """As `Options.links`."""
    decision: Indices
    """By entry of `links`."""
    diameter: Floats
    roughness: Floats
    """(links, rungs). A diameter of 0 is a pipe that is not built."""
    option: NDArray[np.int8]
    row: NDArray[np.int16]
    cost: Floats
    """(decisions, rungs). The row is that of the new pipe in its own catalogue, or `NO_ROW`."""
    twin_count: int = 0

    @property
    def is_laid(self) -> NDArray[np.bool_]:
        """(links, rungs): whether the link is a new pipe."""
        is_twin = np.arange(len(self.links)) >= len(self.links) - self.twin_count
        return self.option[self.decision] == np.where(is_twin, Option.DUPLICATE, Option.SIZE)[:, None]


def conveyance(law: HeadLossLaw, diameter: Floats, roughness: Floats) -> Floats:
    """In proportion to the flow at a given gradient; under Darcy-Weisbach, at Re = 200,000."""
    if law is HeadLossLaw.HAZEN_WILLIAMS:
        return roughness * diameter**2.63
    if law is HeadLossLaw.CHEZY_MANNING:
        return diameter ** (8 / 3) / roughness
    return diameter**2.5 * np.abs(np.log10(np.minimum(roughness / (3.7 * diameter + 1e-12) + 1e-4, 0.5)))


class _Choices(NamedTuple):
    """(pipes, choices), in the order of the menu."""

    diameter: Floats
    roughness: Floats
    twin_diameter: Floats
    twin_roughness: Floats
    cost: Floats
    option: Floats
    row: Floats


def _choices(network: Network, pipes: Indices, menu: Menu) -> _Choices:
    catalogue, bore, own = menu.catalogue, network.diameter[pipes, None], network.roughness[pipes, None]
    new, rows = own if catalogue.roughness is None else catalogue.roughness, np.arange(len(catalogue))
    parts: dict[Option, tuple[Any, ...]] = {
        Option.OMIT: (0, own, 0, own, 0, Option.OMIT, NO_ROW),
        Option.KEEP: (bore, own, 0, own, 0, Option.KEEP, NO_ROW),
        Option.RELINE: (bore, menu.reline_roughness, 0, own, menu.reline_cost_per_m, Option.RELINE, NO_ROW),
        Option.SIZE: (catalogue.diameter, new, 0, own, catalogue.cost_per_m, Option.SIZE, rows),
        Option.DUPLICATE: (bore, own, catalogue.diameter, new, catalogue.cost_per_m, Option.DUPLICATE, rows),
    }
    blocks = [
        np.broadcast_arrays(*part, bore)[:-1] for option, part in parts.items() if option in menu.options
    ]
    found = _Choices(*(np.hstack(column).astype(np.float64) for column in zip(*blocks, strict=True)))
    return found._replace(cost=found.cost * network.length[pipes, None])


def _rising(network: Network, pipes: Indices, decision: Indices, choices: _Choices) -> Indices:
    """(pipes, choices): the order of capacity, as if the pipes of a decision lay in series."""
    capacity = conveyance(network.law, choices.diameter, choices.roughness)
    capacity += conveyance(network.law, choices.twin_diameter, choices.twin_roughness)
    resistance = np.zeros((decision.max() + 1, capacity.shape[1]))
    np.add.at(resistance, decision, network.length[pipes, None] / (capacity + 1e-50) ** 2)
    return np.argsort(-resistance[decision], axis=1, kind="stable")


def _sizes_alone(network: Network, options: Options) -> Ladders:
    """Views, which take no room."""
    catalogue, pipes = options.menus[0].catalogue, options.pipes
    roughness = network.roughness[pipes, None] if catalogue.roughness is None else catalogue.roughness
    cost = np.outer(network.length[pipes], catalogue.cost_per_m)
    columns: Any = (
        catalogue.diameter,
        roughness,
        np.int8(Option.SIZE),
        np.arange(len(catalogue), dtype=np.int16),
    )
    diameter, roughness, option, row = (np.broadcast_to(each, cost.shape) for each in columns)
    return Ladders(pipes, options.decision, diameter, roughness, option, row, cost)


def build_ladders(network: Network, options: Options) -> Ladders:
    if options.are_sizes_alone:
        return _sizes_alone(network, options)
    members = [np.flatnonzero(options.menu == menu) for menu in range(len(options.menus))]
    found = [
        _choices(network, options.pipes[places], menu)
        for places, menu in zip(members, options.menus, strict=True)
    ]
    rung_count = max(choices.cost.shape[1] for choices in found)
    table = np.zeros((len(_Choices._fields), len(options.pipes), rung_count))
    for places, choices in zip(members, found, strict=True):
        order = _rising(network, options.pipes[places], options.decision[places], choices)
        order = np.pad(order, ((0, 0), (0, rung_count - order.shape[1])), mode="edge")
        table[:, places] = np.take_along_axis(np.array(choices), order[None], axis=2)
    rungs, twinned, first = _Choices(*table), options.twinned, options.first_pipes
    cost = np.zeros((len(first), rung_count))
    np.add.at(cost, options.decision, rungs.cost)
    return Ladders(
        links=options.links,
        decision=np.r_[options.decision, options.decision[twinned]],
        diameter=np.r_[rungs.diameter, rungs.twin_diameter[twinned]],
        roughness=np.r_[rungs.roughness, rungs.twin_roughness[twinned]],
        option=rungs.option[first].astype(np.int8),
        row=rungs.row[first].astype(np.int16),
        cost=cost,
        twin_count=len(twinned),
    )


def typical_catalogue(network: Network, options: Options) -> Catalogue:
    """A row for each rung. Where ladders differ, it has the mean bore and price of all pipes on that rung."""
    if options.are_sizes_alone:
        return options.menus[0].catalogue
    ladders = build_ladders(network, options)
    bore = np.sqrt((ladders.diameter**2).sum(axis=0) / len(options.pipes))
    return Catalogue(bore, ladders.cost.sum(axis=0) / network.length[options.pipes].sum())
