"""A sizing problem: a network, a catalogue and limits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wdnd_hpc.model.catalogue import Catalogue
from wdnd_hpc.model.network import Network
from wdnd_hpc.model.types import Design, Floats, Indices


@dataclass(frozen=True, eq=False)
class Limits:
    """What must hold in every period. An infinite value is no limit."""

    min_pressure: Floats
    """Metres of head above each junction."""
    max_pressure: Floats
    max_velocity: float
    """m/s, in every pipe, fixed ones too."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Choose a catalogue row for each sized pipe, at least cost, within the limits."""

    name: str
    network: Network
    catalogue: Catalogue
    limits: Limits
    sized: Indices
    """The links to size, rising. A design has one entry for each."""
    source: bytes
    """The user's network file, byte for byte."""
    best_known: float | None = None

    @cached_property
    def pipe_costs(self) -> Floats:
        """(sized pipes, types): what each pipe costs in each type."""
        return np.outer(self.network.length[self.sized], self.catalogue.cost_per_m)

    def cost(self, design: Design) -> float:
        """The price of a design."""
        return float((self.catalogue.cost_per_m[design] * self.network.length[self.sized]).sum())

    def uniform(self, pipe_type: int) -> Design:
        """The design with every sized pipe of one type."""
        return np.full(len(self.sized), pipe_type, dtype=np.int16)
