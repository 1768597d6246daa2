"""What may be done with each pipe."""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from wdnd_hpc.model.catalogue import Catalogue
from wdnd_hpc.model.types import Bools, Indices

NO_TWIN = -1


class Option(IntEnum):
    SIZE = 0
    OMIT = 1
    KEEP = 2
    RELINE = 3
    DUPLICATE = 4

    def __str__(self) -> str:
        return self.name.lower()


@dataclass(frozen=True, eq=False)
class Menu:
    """The options that some pipes share."""

    catalogue: Catalogue
    """The types that may be laid, all from `least` to `most` metres."""
    options: tuple[Option, ...] = (Option.SIZE,)
    least: float = 0.0
    most: float = math.inf
    reline_cost_per_m: float = math.nan
    reline_roughness: float = math.nan


@dataclass(frozen=True, eq=False)
class Options:
    """The arrays are by pipe, for the pipes that are not simply kept."""

    pipes: Indices
    """Their links, rising."""
    twins: Indices
    """The link that stands for each one's duplicate, or `NO_TWIN`. The network has those open."""
    decision: Indices
    """The entry of a design that it follows. Decisions are numbered in the order of their first pipes."""
    menu: Indices
    menus: tuple[Menu, ...]
    is_there: Bools
    """By entry of `links`: false for a candidate that the user's file has closed, unsized or not at all."""

    @classmethod
    def sizing(cls, pipes: Indices, catalogue: Catalogue) -> "Options":
        """Each of the pipes gets a size of its own from one catalogue."""
        count = len(pipes)
        twins, menu = np.full(count, NO_TWIN), np.zeros(count, dtype=np.int64)
        return cls(pipes, twins, np.arange(count), menu, (Menu(catalogue),), np.ones(count, dtype=np.bool_))

    @cached_property
    def twinned(self) -> Indices:
        """The places of the pipes that may be duplicated."""
        return np.flatnonzero(self.twins != NO_TWIN)

    @cached_property
    def links(self) -> Indices:
        """All that a design can change: the pipes, then their twins."""
        return np.r_[self.pipes, self.twins[self.twinned]]

    @cached_property
    def first_pipes(self) -> Indices:
        """By decision, the place of its first pipe."""
        return np.unique(self.decision, return_index=True)[1]

    @cached_property
    def are_sizes_alone(self) -> bool:
        """Whether a rung is simply a row of one catalogue, for each pipe by itself."""
        has_groups = len(self.first_pipes) < len(self.pipes)
        return [menu.options for menu in self.menus] == [(Option.SIZE,)] and not has_groups

    def allow(self, option: Option) -> Bools:
        return np.array([option in menu.options for menu in self.menus])[self.menu]
