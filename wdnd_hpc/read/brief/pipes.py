"""The [[pipes]] tables, laid over each other: what each pipe is asked to be."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Indices, Network
from wdnd_hpc.model.options import Option
from wdnd_hpc.model.sizes import SMALLEST_REAL_DIAMETER
from wdnd_hpc.read.brief.origin import Origin
from wdnd_hpc.read.brief.selection import Names, read_pipe_ids
from wdnd_hpc.read.inp.reader import read_tags
from wdnd_hpc.read.problem_file import PipesTable, ProblemFile
from wdnd_hpc.text.messages import quoted, some, suggestion

KEPT = frozenset({Option.KEEP})
_NEED_OLD_PIPE = {Option.KEEP, Option.RELINE, Option.DUPLICATE}


@dataclass(frozen=True)
class Wish:
    options: frozenset[Option] = frozenset({Option.SIZE})
    catalogue: str | None = None
    least_mm: float = 0.0
    most_mm: float = math.inf
    reline: tuple[float, float] | None = None
    """The cost of a metre, and the roughness."""
    group: int | None = None
    options_from: int | None = None
    range_from: int | None = None
    """These three are the numbers of tables."""

    def overlaid(self, table: PipesTable, number: int) -> "Wish":
        wish = self
        if table.options:
            wish = replace(
                wish, options=frozenset(Option[name.upper()] for name in table.options), options_from=number
            )
        if table.catalogue is not None:
            wish = replace(wish, catalogue=table.catalogue, range_from=number)
        if table.min_diameter is not None:
            wish = replace(wish, least_mm=table.min_diameter, range_from=number)
        if table.max_diameter is not None:
            wish = replace(wish, most_mm=table.max_diameter, range_from=number)
        if table.reline:
            wish = replace(wish, reline=(table.reline.cost_per_m, table.reline.roughness))
        return wish if table.same_size is None else replace(wish, group=number if table.same_size else None)


def _selected(table: PipesTable, origin: Origin, network: Network, source: bytes) -> Indices:
    if [table.ids, table.tag, table.file].count(None) != 2 or table.ids == []:
        raise origin.error("ids", "a [[pipes]] table chooses its pipes by just one of ids, tag and file.")
    names = Names(network.link_ids, network.is_pipe, "pipe")
    if table.file is not None:
        return names.select(
            [network.link_ids[link] for link in read_pipe_ids(Path(table.file), network)], origin, "file"
        )
    if table.tag is None:
        return names.select(table.ids or (), origin, "ids")
    tags = read_tags(source)
    links = [
        link for link in np.flatnonzero(network.is_pipe) if tags.get(network.link_ids[link]) == table.tag
    ]
    if not links:
        raise origin.error(
            "tag", f"no pipe has the tag {quoted(table.tag)} in [TAGS].{suggestion(table.tag, tags.values())}"
        )
    return np.array(links)


def _fixed(settings: ProblemFile, network: Network) -> list[int]:
    links, file = {link_id: link for link, link_id in enumerate(network.link_ids)}, settings.network
    for pipe in map(str, settings.fixed_pipes or ()):
        if pipe not in links:
            raise InputError(f"{file} has no pipe {quoted(pipe)} to keep fixed.{suggestion(pipe, links)}")
    return [link for pipe in settings.fixed_pipes or () if network.is_pipe[link := links[str(pipe)]]]


def _possible(network: Network, link: int, wish: Wish, origin: Origin) -> tuple[Wish, str]:
    """The wish less the options that this pipe cannot have, and why."""
    pipe, options, reason = network.link_ids[link], wish.options, ""
    origin = origin.inside("pipes", wish.options_from or 0)
    if network.diameter[link] < SMALLEST_REAL_DIAMETER and (needing := options & _NEED_OLD_PIPE):
        if wish.options_from is None:
            raise InputError(f"Pipe {pipe} cannot be kept fixed, as its diameter is only a placeholder.")
        raise origin.error(
            "options",
            f"pipe {pipe} cannot have the option {min(needing)!s}, as its diameter is only a placeholder.",
        )
    if Option.RELINE in options and wish.reline is None:
        raise origin.error(
            "options",
            f"pipe {pipe} may be relined, but has no reline = {{ cost_per_m = ..., roughness = ... }}.",
        )
    if network.is_operated[link]:
        options, reason = options - {Option.OMIT, Option.DUPLICATE}, "a control or rule opens and closes it"
    elif network.is_closed[link] and Option.OMIT not in options:
        options, reason = options - {Option.DUPLICATE}, "it is closed in the network file"
    if options == wish.options:
        return wish, ""
    lost = " or ".join(map(str, sorted(wish.options - options)))
    if not options:
        raise origin.error("options", f"pipe {pipe} cannot have the option {lost}, as {reason}.")
    return replace(wish, options=options), f"cannot have the option {lost}, as {reason}"


def read_wishes(settings: ProblemFile, origin: Origin, network: Network, source: bytes) -> dict[int, Wish]:
    """By link, for every pipe. A fixed pipe stays so, unless a table gives it options by its very ID."""
    wishes = dict.fromkeys(
        np.flatnonzero(network.is_pipe).tolist(), Wish(least_mm=settings.min_diameter or 0.0)
    )
    fixed = set(_fixed(settings, network))
    for number, table in enumerate(settings.pipes):
        here, overlaid = origin.inside("pipes", number), {}
        links = _selected(table, here, network, source).tolist()
        for link in links:
            if wishes[link] not in overlaid:
                overlaid[wishes[link]] = wishes[link].overlaid(table, number)
            wishes[link] = overlaid[wishes[link]]
        named = set(map(str, table.ids or ())) if table.options and table.options != ["keep"] else set()
        if freed := sorted(link for link in fixed if network.link_ids[link] in named):
            here.warn(
                "ids",
                f"pipe {some([network.link_ids[link] for link in freed])} gets these options, although "
                "fixed_pipes has it.",
            )
            fixed -= set(freed)
    wishes |= dict.fromkeys(fixed, Wish(KEPT))
    limited: dict[tuple[int, str], list[str]] = {}
    for link, wish in wishes.items():
        if wish.options_from is not None or wish.options == KEPT:
            wishes[link], reason = _possible(network, link, wish, origin)
            if reason:
                limited.setdefault((wish.options_from or 0, reason), []).append(network.link_ids[link])
    for (number, reason), pipes in limited.items():
        origin.inside("pipes", number).warn("options", f"pipe {some(pipes)} {reason}.")
    return wishes
