"""The pipes as they are or would be built, which unlike a design need not be from the catalogue."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from wdnd_hpc.model.catalogue import Catalogue
from wdnd_hpc.model.ladders import NO_ROW, conveyance
from wdnd_hpc.model.options import Option
from wdnd_hpc.model.problem import Problem
from wdnd_hpc.model.types import Bools, Design, Floats

SAME_DIAMETER = 2e-5
"""Metres: enough for a size in inches that was rounded to three decimals."""
SMALLEST_REAL_DIAMETER = 0.001
"""Metres. Anything narrower is a placeholder for a size not yet chosen."""
ABSENT = NO_ROW


def rows_in(catalogue: Catalogue, diameter: Floats, roughness: Floats) -> Design:
    """Each pipe's row, or -1. Of rows with its diameter: the nearest in roughness, then the cheapest."""
    rows, gap = np.full(len(diameter), ABSENT, dtype=np.int16), np.full(len(diameter), np.inf)
    for row, size in enumerate(catalogue.diameter):
        off = 0.0 if catalogue.roughness is None else np.abs(roughness - catalogue.roughness[row])
        better = (np.abs(diameter - size) <= SAME_DIAMETER) & (off < gap)
        rows[better], gap = row, np.where(better, off, gap)
    return rows


@dataclass(frozen=True)
class Sizes:
    diameter: Floats
    roughness: Floats
    """By entry of `Options.links`. A diameter of 0 is a pipe that is not built."""
    option: NDArray[np.int8]
    """By entry of `Options.pipes`."""

    @classmethod
    def in_file(cls, problem: Problem) -> Self:
        network, options = problem.network, problem.options
        diameter, roughness = (
            network.diameter[options.links] * options.is_there,
            network.roughness[options.links],
        )
        count, lined = len(options.pipes), np.array([menu.reline_roughness for menu in options.menus])
        is_laid = options.allow(Option.SIZE) & ~options.allow(Option.KEEP)
        is_lined = np.isclose(roughness[:count], lined[options.menu]) & ~options.allow(Option.KEEP)
        option = np.select(
            [diameter[:count] == 0, is_lined, is_laid], [Option.OMIT, Option.RELINE, Option.SIZE], Option.KEEP
        )
        option[options.twinned[diameter[count:] > 0]] = Option.DUPLICATE
        return cls(diameter, roughness, option.astype(np.int8))

    @classmethod
    def of_design(cls, problem: Problem, design: Design) -> Self:
        ladders, decision = problem.ladders, problem.options.decision
        at = np.arange(len(ladders.links)), design[ladders.decision]
        return cls(ladders.diameter[at], ladders.roughness[at], ladders.option[decision, design[decision]])

    @property
    def is_placeholder(self) -> Bools:
        return (self.diameter > 0) & (self.diameter < SMALLEST_REAL_DIAMETER)

    def is_laid(self, problem: Problem) -> Bools:
        """By entry of `Options.links`: whether it is a new pipe."""
        return np.r_[self.option == Option.SIZE, self.option[problem.options.twinned] == Option.DUPLICATE]

    def chosen(self, problem: Problem) -> tuple[Floats, Floats]:
        """By pipe, the diameter and roughness that stand for its option: for a duplicate, the new pipe's."""
        options, count = problem.options, len(self.option)
        place, is_doubled = np.arange(count), self.option[options.twinned] == Option.DUPLICATE
        place[options.twinned[is_doubled]] = count + np.flatnonzero(is_doubled)
        return self.diameter[place], self.roughness[place]

    def catalogue_rows(self, problem: Problem) -> Design:
        """By pipe, the row of its chosen diameter in its own catalogue, or -1."""
        options, (diameter, roughness) = problem.options, self.chosen(problem)
        rows = np.full(len(diameter), ABSENT, dtype=np.int16)
        for index, menu in enumerate(options.menus):
            own = (options.menu == index) & np.isin(self.option, (Option.SIZE, Option.DUPLICATE))
            rows[own] = rows_in(menu.catalogue, diameter[own], roughness[own])
        return rows

    def prices(self, problem: Problem) -> Floats:
        """By pipe, for a metre. NaN where the problem has no price for what is done."""
        options, rows = problem.options, self.catalogue_rows(problem)
        price = np.where(np.isin(self.option, (Option.OMIT, Option.KEEP)), 0.0, np.nan)
        for index, menu in enumerate(options.menus):
            own = options.menu == index
            price[own & (rows != ABSENT)] = menu.catalogue.cost_per_m[rows[own & (rows != ABSENT)]]
            price[own & (self.option == Option.RELINE)] = menu.reline_cost_per_m
        return price

    def cost(self, problem: Problem) -> float | None:
        """None where a diameter is not in the catalogue."""
        total = float((self.prices(problem) * problem.network.length[problem.options.pipes]).sum())
        return None if np.isnan(total) else total

    def rounded_up(self, problem: Problem) -> Design:
        """The lowest rungs on which each pipe carries as much as here, or else the top ones."""
        ladders, options, law = problem.ladders, problem.options, problem.network.law
        count = len(options.pipes)

        def with_twins(capacity: Floats) -> Floats:
            capacity[options.twinned] += capacity[count:]
            return capacity[:count]

        needed = with_twins(conveyance(law, self.diameter, self.roughness)) * (1 - 1e-3)
        is_enough = with_twins(conveyance(law, ladders.diameter, ladders.roughness)) >= needed[:, None]
        is_enough[:, -1] = True
        design = problem.uniform(0)
        np.maximum.at(design, options.decision, is_enough.argmax(axis=1).astype(np.int16))
        return design
