"""From what each pipe is asked to be, to its options and to the links that those need."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Catalogue, HeadLossLaw, Network
from wdnd_hpc.model.options import NO_TWIN, Menu, Option, Options
from wdnd_hpc.model.sizes import SAME_DIAMETER, SMALLEST_REAL_DIAMETER
from wdnd_hpc.read.brief.origin import Origin
from wdnd_hpc.read.brief.pipes import KEPT, Wish
from wdnd_hpc.read.brief.twins import twin_id
from wdnd_hpc.read.catalogue import read_catalogue
from wdnd_hpc.read.inp.changes import Changes
from wdnd_hpc.read.problem_file import ProblemFile
from wdnd_hpc.read.tables.pipe_columns import roughness_doubt, unsuitable_roughness
from wdnd_hpc.text.messages import some, warn

_LAID = {Option.SIZE, Option.DUPLICATE}


def _within(catalogue: Catalogue, wish: Wish, origin: Origin) -> Catalogue:
    size, slack = catalogue.diameter * 1000, SAME_DIAMETER * 1000
    rows = np.flatnonzero((size >= wish.least_mm - slack) & (size <= wish.most_mm + slack))
    if wish.range_from is not None:
        origin = origin.inside("pipes", wish.range_from)
    if wish.least_mm > wish.most_mm:
        raise origin.error(
            "max_diameter",
            f"min_diameter ({wish.least_mm:g} mm) is above max_diameter ({wish.most_mm:g} mm).",
        )
    if not len(rows):
        raise origin.error(
            "max_diameter" if size[0] > wish.most_mm else "min_diameter",
            f"the catalogue, with sizes from {size[0]:g} to {size[-1]:g} mm, has none from "
            f"{wish.least_mm:g} to "
            f"{wish.most_mm:g} mm. A bare diameter is in millimetres.",
        )
    return Catalogue(
        catalogue.diameter[rows],
        catalogue.cost_per_m[rows],
        None if catalogue.roughness is None else catalogue.roughness[rows],
        catalogue.names and tuple(catalogue.names[row] for row in rows),
    )


def _menu(wish: Wish, catalogue: Catalogue, law: HeadLossLaw, origin: Origin) -> Menu:
    menu = Menu(catalogue, tuple(sorted(wish.options)))
    if wish.options & _LAID:
        menu = replace(
            menu,
            catalogue=_within(catalogue, wish, origin),
            least=wish.least_mm / 1000,
            most=wish.most_mm / 1000,
        )
    if wish.reline:
        cost, roughness = wish.reline[0], wish.reline[1] / (1000 if law is HeadLossLaw.DARCY_WEISBACH else 1)
        if unsuitable_roughness(np.array([roughness]), law) is not None:
            origin.inside("pipes", wish.options_from or 0).warn(
                "reline", roughness_doubt(f"{wish.reline[1]:g}", law)
            )
        menu = replace(menu, reline_cost_per_m=cost, reline_roughness=roughness)
    return menu


def _essence(wish: Wish) -> Wish:
    """Less all that makes no difference to its menu."""
    bare = replace(
        wish,
        group=None,
        options_from=None,
        range_from=None,
        reline=wish.reline if Option.RELINE in wish.options else None,
    )
    return bare if wish.options & _LAID else Wish(wish.options, reline=bare.reline)


class Choices:
    """The pipes that are not simply kept, in the network as the user's file has it."""

    def __init__(
        self, settings: ProblemFile, origin: Origin, network: Network, wishes: dict[int, Wish]
    ) -> None:
        self._origin, self._network = origin, network
        self._links = {name: link for link, name in enumerate(network.link_ids)}
        named = {str(name) for table in settings.pipes for name in table.ids or ()} | set(
            map(str, settings.fixed_pipes or ())
        )
        self._twins: dict[int, str] = {}
        self._written = written = set[str]()
        """The twins that the file has already."""
        for link, wish in wishes.items():
            if Option.DUPLICATE in wish.options and network.link_ids[link] not in written:
                self._twins[link] = twin_id(network, self._links, link, named)
                written |= {self._twins[link]} & self._links.keys()
        if written:
            warn(
                f"Pipe {some(sorted(written))} is taken for the duplicate that an earlier design added, and "
                "is chosen anew."
            )
        self._wishes = {
            link: wish
            for link, wish in wishes.items()
            if wish.options != KEPT and network.link_ids[link] not in written
        }
        if not self._wishes:
            raise InputError(f"{settings.network}: every pipe is fixed, so there is nothing to size.")

    def changes(self) -> Changes:
        """Whatever is there or may be built is open, and any other candidate is closed."""
        network, ids = self._network, self._network.link_ids
        is_open = {
            ids[link]: len(wish.options) > 1 or self._is_there(link)
            for link, wish in self._wishes.items()
            if Option.OMIT in wish.options
        }
        is_open |= dict.fromkeys(sorted(self._written), True)
        is_open = {
            name: value for name, value in is_open.items() if value == network.is_closed[self._links[name]]
        }
        return Changes(
            is_open=is_open,
            twins={ids[link]: name for link, name in self._twins.items() if name not in self._links},
        )

    def _is_there(self, link: int | None) -> bool:
        network = self._network
        return (
            link is not None
            and not network.is_closed[link]
            and network.diameter[link] >= SMALLEST_REAL_DIAMETER
        )

    def _decisions(self, menus: list[int]) -> list[int]:
        numbers: dict[tuple[bool, int], int] = {}
        first: dict[int, tuple[int, int]] = {}
        for (link, wish), menu in zip(self._wishes.items(), menus, strict=True):
            if wish.group is not None and (leader := first.setdefault(wish.group, (link, menu)))[1] != menu:
                one, other = self._network.link_ids[leader[0]], self._network.link_ids[link]
                raise self._origin.inside("pipes", wish.group).error(
                    "same_size",
                    f"pipes {one} and {other} share one choice, but differ in their options, sizes or "
                    "prices.",
                )
        keys = (
            (False, link) if wish.group is None else (True, wish.group) for link, wish in self._wishes.items()
        )
        return [numbers.setdefault(key, len(numbers)) for key in keys]

    def options(self, changed: Network, catalogue: Catalogue) -> Options:
        """For the network with the `changes`. Its pipes keep their numbers."""
        read: Callable[[str], Catalogue] = cache(lambda name: read_catalogue(Path(name), changed.law))
        essences = {wish: _essence(wish) for wish in dict.fromkeys(self._wishes.values())}
        menus: dict[Wish, Menu] = {}
        for wish, essence in essences.items():
            if essence not in menus:
                own = read(wish.catalogue) if wish.catalogue else catalogue
                menus[essence] = _menu(replace(wish, reline=essence.reline), own, changed.law, self._origin)
        number = {essence: index for index, essence in enumerate(menus)}
        menu = [number[essences[wish]] for wish in self._wishes.values()]
        links = {name: link for link, name in enumerate(changed.link_ids)}
        is_there = [
            Option.OMIT not in wish.options or self._is_there(link) for link, wish in self._wishes.items()
        ]
        is_there += [
            self._is_there(self._links.get(self._twins[link])) for link in self._wishes if link in self._twins
        ]
        return Options(
            pipes=np.array(list(self._wishes)),
            twins=np.array(
                [links[self._twins[link]] if link in self._twins else NO_TWIN for link in self._wishes]
            ),
            decision=np.array(self._decisions(menu)),
            menu=np.array(menu),
            menus=tuple(menus.values()),
            is_there=np.array(is_there),
        )
