"""[[cases]], [fire] and [outages]."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np

from wdnd_hpc.model import Bools, Floats, Indices, Network
from wdnd_hpc.model.cases import NONE, CaseSet
from wdnd_hpc.model.options import Option, Options
from wdnd_hpc.read.brief.lifelines import lifelines
from wdnd_hpc.read.brief.limits import LimitsReader
from wdnd_hpc.read.brief.origin import Origin
from wdnd_hpc.read.brief.selection import Names, read_hydrants
from wdnd_hpc.read.problem_file import CaseTable, FireTable, LoadTable, OutagesTable, ProblemFile
from wdnd_hpc.read.quantities import seconds_of
from wdnd_hpc.text.clock import clock
from wdnd_hpc.text.messages import count_of, quoted, some

Read: TypeAlias = tuple[CaseSet, Bools]
"""With `Pressures.is_idle`."""
_NOTHING = np.zeros(0, dtype=np.int64)
MOST_LISTED = 20


class CasesReader:
    def __init__(self, network: Network, options: Options, limits: LimitsReader) -> None:
        self._network, self._options, self._limits = network, options, limits
        self._junctions = Names.of_junctions(network)

    def read(self, settings: ProblemFile, origin: Origin) -> Iterator[Read]:
        names: set[str] = set()
        for number, table in enumerate(settings.cases):
            here, name = origin.inside("cases", number), table.name or f"case {number + 1}"
            if name in names:
                raise here.error("name", f"there are two cases called {quoted(name)}. Rename one.")
            names.add(name)
            yield self._case(table, here, name)
        if settings.fire:
            yield self._fire(settings.fire, origin.inside("fire"))
        if settings.outages:
            yield from self._outages(settings.outages, origin.inside("outages"))

    def _time(self, table: LoadTable, origin: Origin) -> int:
        network = self._network
        if table.at == "peak":
            return int(network.period_times[network.demand.clip(min=0).sum(axis=1).argmax()])
        time, duration = seconds_of(table.at), network.operation.times.duration
        if time > duration:
            raise origin.error(
                "at", f"{clock(time)} is after the end of the simulation, at {clock(duration)}."
            )
        if start := network.operation.times.start_clock:
            origin.warn(
                "at",
                f"{clock(time)} is counted from the start of the simulation, whose clock then shows "
                f"{clock(start)}.",
            )
        return time

    def _set(
        self,
        kind: Literal["case", "fire", "outage"],
        table: LoadTable,
        origin: Origin,
        names: list[str],
        drawing: Indices,
    ) -> Read:
        time, count = self._time(table, origin), len(names)
        period, (limits, is_idle) = self._network.period_at(time), self._limits.of_cases(table, drawing)
        demand, none = self._network.demand[period] * table.demand_factor, np.full(count, NONE)
        return CaseSet(
            kind, tuple(names), time, period, demand, _NOTHING, limits, none, np.zeros(count), none
        ), is_idle

    def _case(self, table: CaseTable, origin: Origin, name: str) -> Read:
        network, extra = self._network, np.zeros(self._network.junction_count)
        for junction, flow in table.extra_demand.items():
            extra[self._junctions.select([junction], origin, "extra_demand")] += flow / 1000
        closed = Names(network.link_ids, np.ones(network.link_count, dtype=np.bool_), "link").select(
            table.closed, origin, "closed"
        )
        for link in closed[network.is_pressure_controlled[closed] & ~network.is_pipe[closed]]:
            raise origin.error(
                "closed",
                f"{network.link_ids[link]} cannot be closed in a case, as a control on a pressure would "
                "open it again.",
            )
        cases, is_idle = self._set("case", table, origin, [name], np.flatnonzero(extra))
        return replace(cases, demand=cases.demand + extra, closed=closed), is_idle

    def _hydrants(self, table: FireTable, origin: Origin) -> tuple[Indices, Floats]:
        if table.hydrants == "customers":
            hydrants = np.flatnonzero((self._network.demand > 0).any(axis=0))
        elif isinstance(table.hydrants, list):
            hydrants = self._junctions.select(table.hydrants, origin, "hydrants")
        elif not Path(table.hydrants).exists():
            raise origin.error(
                "hydrants",
                f'there is no file {table.hydrants}. Give "customers", a file, or a list such as ["J1", '
                '"H*"].',
            )
        else:
            return read_hydrants(Path(table.hydrants), self._network)
        return hydrants, np.full(len(hydrants), np.nan)

    def _fire(self, table: FireTable, origin: Origin) -> Read:
        (hydrants, flow), ids = self._hydrants(table, origin), self._network.node_ids
        if not len(hydrants):
            raise origin.error("hydrants", "[fire] has no hydrants. List some, or give junctions a demand.")
        if table.flow == 0 or (table.flow is None and np.isnan(flow).any()):
            raise origin.error(
                "flow",
                f"[fire] needs a flow above zero, for hydrant {ids[hydrants[np.isnan(flow).argmax()]]}.",
            )
        cases, is_idle = self._set(
            "fire", table, origin, [f"fire at {ids[node]}" for node in hydrants], hydrants
        )
        return replace(
            cases, hydrant=hydrants, flow=np.where(np.isnan(flow), (table.flow or 0) / 1000, flow)
        ), is_idle

    def _outages(self, table: OutagesTable, origin: Origin) -> Iterator[Read]:
        network, options = self._network, self._options
        if not table.pipes:
            raise origin.error("pipes", '[outages] has no pipes. List some, or give ["*"] for all.')
        is_chosen = network.mask(
            Names(network.link_ids, network.is_pipe, "pipe").select(table.pipes, origin, "pipes")
        )
        is_chosen[options.twins[options.twinned]] |= is_chosen[options.pipes[options.twinned]]
        never_built = options.pipes[
            np.array([menu.options == (Option.OMIT,) for menu in options.menus])[options.menu]
        ]
        is_usable = ~network.always_shut & ~network.mask(never_built)
        is_chosen &= is_usable
        if len(vital := np.flatnonzero(is_chosen & lifelines(network, is_usable))):
            names = some([network.link_ids[link] for link in vital], MOST_LISTED)
            origin.warn(
                "pipes",
                f"[outages] leaves out {count_of(len(vital), 'pipe')} whose loss cuts a customer off, "
                f"whatever the sizes: {names}.",
            )
        if len(links := np.setdiff1d(np.flatnonzero(is_chosen), vital)):
            cases, is_idle = self._set(
                "outage", table, origin, [f"pipe {network.link_ids[link]} out" for link in links], _NOTHING
            )
            yield replace(cases, outage=links), is_idle
