"""A sizing problem: a network, the options for its pipes, and limits."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from wdnd_hpc.model.cases import CaseSet
from wdnd_hpc.model.catalogue import Catalogue
from wdnd_hpc.model.ladders import Ladders, build_ladders
from wdnd_hpc.model.limits import Easing, Limits
from wdnd_hpc.model.network import Network
from wdnd_hpc.model.options import Options
from wdnd_hpc.model.types import Design, Floats, Indices


@dataclass(frozen=True, eq=False)
class Statement:
    """How the user put the problem, for messages and for a copy of it."""

    settings: Mapping[str, Any] = field(default_factory=dict)
    """The keys of a problem file. Empty where the catalogue, the limits and the sized pipes say it all."""
    files: Mapping[str, bytes] = field(default_factory=dict)
    """Those that the settings name."""
    has_papers_prices: bool = False
    warnings: tuple[str, ...] = ()
    eased: tuple[Easing, ...] = ()


@dataclass(frozen=True, eq=False)
class Problem:
    """Choose a rung for each decision, at least cost, within the limits.

    Unless the problem has other options, a decision is one pipe, and its rungs are the catalogue's rows.
    """

    name: str
    network: Network
    catalogue: Catalogue
    """One row for each rung; see `typical_catalogue`."""
    limits: Limits
    sized: Indices
    """The first link of each decision, rising. A design has one entry for each."""
    source: bytes
    """The user's network file, byte for byte."""
    best_known: float | None = None
    given_options: Options | None = None
    cases: tuple[CaseSet, ...] = ()
    statement: Statement = field(default_factory=Statement)

    @cached_property
    def options(self) -> Options:
        return self.given_options or Options.sizing(self.sized, self.catalogue)

    @cached_property
    def ladders(self) -> Ladders:
        return build_ladders(self.network, self.options)

    @cached_property
    def brief(self) -> tuple[str, ...]:
        """In words, what it asks besides a size for each pipe, the day's pressures and one top speed."""
        parts = {
            "options for pipes": not self.options.are_sizes_alone,
            "load cases": bool(self.cases),
            "a limit on gradients": self.limits.gradient is not None,
            "eased velocity limits": self.limits.velocity is not None,
        }
        return tuple(name for name, found in parts.items() if found)

    @cached_property
    def pipe_costs(self) -> Floats:
        """(decisions, rungs)."""
        return self.ladders.cost

    @cached_property
    def _first_costs(self) -> Indices:
        return np.arange(len(self.sized)) * len(self.catalogue)

    @property
    def case_count(self) -> int:
        """In all the sets of `cases`."""
        return sum(map(len, self.cases))

    @cached_property
    def _lengths(self) -> Floats | None:
        """Where each decision is one pipe's size."""
        return self.network.length[self.sized] if self.options.are_sizes_alone else None

    def cost(self, design: Design) -> float:
        """The price of a design."""
        if self._lengths is not None:
            return float((self.catalogue.cost_per_m.take(design) * self._lengths).sum())
        return float(self.pipe_costs.take(self._first_costs + design).sum())

    def uniform(self, pipe_type: int) -> Design:
        """The design with every decision on one rung."""
        return np.full(len(self.sized), pipe_type, dtype=np.int16)
