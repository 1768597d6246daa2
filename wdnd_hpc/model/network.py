"""A water network as EPANET understood it."""

from dataclasses import dataclass
from enum import Enum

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

    extras: tuple[str, ...]
    """What it holds besides pipes, reservoirs and fixed demands, such as "tanks" or "check valves"."""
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
