"""A water network as EPANET understood it."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np

from wdnd_hpc.model.equipment import Equipment, ValveKind
from wdnd_hpc.model.operation import Operation
from wdnd_hpc.model.reach import unreached
from wdnd_hpc.model.types import Bools, Floats, Indices


class HeadLossLaw(Enum):
    HAZEN_WILLIAMS = 0
    DARCY_WEISBACH = 1
    CHEZY_MANNING = 2


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes and links in EPANET's order, from 0: junctions come first, then the sources."""

    node_ids: tuple[str, ...]
    junction_count: int
    elevation: Floats
    """Metres, by junction."""
    coordinates: Floats
    """(nodes, 2), NaN where the file gives none."""

    link_ids: tuple[str, ...]
    start: Indices
    end: Indices
    is_pipe: Bools
    """False for pumps and valves."""
    is_closed: Bools
    length: Floats
    diameter: Floats
    roughness: Floats
    """In the units of `Catalogue.roughness`."""
    minor_loss: Floats
    """The coefficient K in K v² / 2g."""

    law: HeadLossLaw
    viscosity: float
    """Kinematic, m²/s."""

    period_times: Indices
    """Seconds from the start. Where no state links the periods, exact repeats are left out."""
    demand: Floats
    """(periods, junctions), m³/s, converted as EPANET converts them (by way of its cubic feet a second)."""
    source_head: Floats
    """(periods, sources), metres. A tank stands at its initial level."""

    equipment: Equipment
    operation: Operation
    text: str
    """The tidied input file that EPANET opens."""
    timeline: tuple[Indices, Indices] | None = None
    """The time of every step and its period, where repeats were left out."""

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @property
    def link_count(self) -> int:
        return len(self.link_ids)

    @property
    def period_count(self) -> int:
        return len(self.period_times)

    def period_at(self, time: int) -> int:
        """The period that is in force at a time of the simulation."""
        times, periods = self.timeline or (self.period_times, np.arange(self.period_count))
        return int(periods[np.searchsorted(times, time, side="right") - 1])

    def unreached_junctions(self, usable: Bools, one_way: Bools | None = None) -> Indices:
        """The junctions that no path of usable links joins to a source."""
        backwards = usable if one_way is None else usable & ~one_way
        start, end = (
            np.r_[self.start[usable], self.end[backwards]],
            np.r_[self.end[usable], self.start[backwards]],
        )
        return np.flatnonzero(
            unreached(self.node_count, start, end, range(self.junction_count, self.node_count))
        )

    def mask(self, links: Iterable[int]) -> Bools:
        """By link, whether it is one of these."""
        return np.isin(np.arange(self.link_count), list(links))

    @cached_property
    def is_operated(self) -> Bools:
        """By link: whether a control, a rule or a pattern acts on it."""
        by_pattern = [pump.link for pump in self.equipment.pumps if pump.speeds is not None]
        return self.mask([*(action.link for action in self.operation.actions), *by_pattern])

    @cached_property
    def is_pressure_controlled(self) -> Bools:
        """By link: whether a simple control acts on it by a junction's pressure, and so within a solve."""
        controls = (
            each
            for each in self.operation.controls
            if each.node is not None and each.node < self.junction_count
        )
        return self.mask(control.action.link for control in controls)

    @cached_property
    def is_one_way(self) -> Bools:
        """Pumps, check valves, and the pressure valves that nothing holds open."""
        equipment = self.equipment
        kinds = ValveKind.PRV, ValveKind.PSV
        valves = self.mask(
            each.link for each in equipment.valves if each.kind in kinds and each.setting is not None
        )
        return self.mask([*equipment.check_valves, *(pump.link for pump in equipment.pumps)]) | (
            valves & ~self.is_operated
        )

    @cached_property
    def always_shut(self) -> Bools:
        """The closed links that nothing opens."""
        stopped = self.mask(pump.link for pump in self.equipment.pumps if pump.speed == 0)
        return (self.is_closed | stopped) & ~self.is_operated

    @cached_property
    def cut_off_junctions(self) -> Indices:
        """The junctions behind links that are always shut, or that let water only out."""
        shut, one_way = self.always_shut, self.is_one_way & bool((self.demand >= 0).all())
        if not (shut.any() or one_way.any()):
            return np.zeros(0, dtype=np.int64)
        return self.unreached_junctions(~shut, one_way)

    @cached_property
    def extras(self) -> tuple[str, ...]:
        """In words, what it holds besides pipes, reservoirs and fixed demands."""
        parts = named_parts(self.equipment, self.operation)
        return (*parts, *["junctions cut off by closed pipes"] * bool(len(self.cut_off_junctions)))


def named_parts(equipment: Equipment, operation: Operation) -> list[str]:
    parts = {
        "tanks": equipment.tanks,
        "pumps": equipment.pumps,
        "valves": equipment.valves,
        "check valves": equipment.check_valves,
        "controls": operation.controls,
        "rules": operation.rules,
        "emitters": equipment.emitters,
    }
    return [name for name, found in parts.items() if found]
