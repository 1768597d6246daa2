"""A water network as EPANET understood it."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np

from wdnd_hpc.model.equipment import Equipment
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

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @property
    def link_count(self) -> int:
        return len(self.link_ids)

    @property
    def period_count(self) -> int:
        return len(self.period_times)

    def unreached_junctions(self, usable: Bools) -> Indices:
        """The junctions that no path of usable links joins to a source."""
        sources = range(self.junction_count, self.node_count)
        return np.flatnonzero(unreached(self.node_count, self.start[usable], self.end[usable], sources))

    @cached_property
    def always_shut(self) -> Bools:
        """The closed pipes. With controls or rules none counts, since it may be opened."""
        return self.is_closed & self.is_pipe & (not self.operation.actions)

    @cached_property
    def cut_off_junctions(self) -> Indices:
        """The junctions behind links that are always shut."""
        shut = self.always_shut
        return self.unreached_junctions(~shut) if shut.any() else np.zeros(0, dtype=np.int64)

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
