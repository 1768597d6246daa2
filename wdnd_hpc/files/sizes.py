"""Diameters for the sized pipes, which unlike a design need not be in the catalogue."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.files.messages import quoted, some, suggestion, warn
from wdnd_hpc.model import Design, Floats, Indices, Problem

SAME_DIAMETER = 2e-5
"""Metres: enough for a size in inches that was rounded to three decimals."""
_ABSENT = -1


@dataclass(frozen=True)
class Sizes:
    diameter: Floats
    roughness: Floats

    @classmethod
    def in_file(cls, problem: Problem) -> Self:
        return cls(problem.network.diameter[problem.sized], problem.network.roughness[problem.sized])

    @classmethod
    def of_design(cls, problem: Problem, design: Design) -> Self:
        catalogue, own = problem.catalogue, problem.network.roughness[problem.sized]
        return cls(
            catalogue.diameter[design], own if catalogue.roughness is None else catalogue.roughness[design]
        )

    @classmethod
    def by_id(cls, problem: Problem, diameters_mm: Mapping[str, float]) -> Self:
        links = {link_id: link for link, link_id in enumerate(problem.network.link_ids)}
        for pipe, diameter in diameters_mm.items():
            if pipe not in links:
                raise InputError(f"The network has no pipe {quoted(pipe)}.{suggestion(pipe, links)}")
            if not 0 < diameter < math.inf:
                raise InputError(f"The diameter of pipe {pipe} must be more than zero, not {diameter}.")
        listed = np.array([links[pipe] for pipe in diameters_mm], dtype=np.int64)
        return cls.listed(problem, "The design", listed, np.array(list(diameters_mm.values())) / 1000, None)

    @classmethod
    def listed(
        cls, problem: Problem, source: str, links: Indices, diameter: Floats, roughness: Floats | None
    ) -> Self:
        """Sizes for some links; the rest are as in the file. Roughness, if not given, is the catalogue's."""
        network, catalogue = problem.network, problem.catalogue
        changed = np.abs(diameter - network.diameter[links]) > SAME_DIAMETER
        if len(fixed := np.setdiff1d(links[changed], problem.sized)):
            raise InputError(
                f"{source} changes {network.link_ids[fixed[0]]}, which is fixed or is not a pipe."
            )
        if len(missing := np.setdiff1d(problem.sized, links)):
            names = some([network.link_ids[link] for link in missing])
            warn(f"{source} leaves out pipe {names}, so the diameter in the network file is used there.")
        if roughness is None:
            roughness = network.roughness[links]
            if catalogue.roughness is not None:
                types = cls(diameter, roughness).catalogue_rows(problem)
                roughness = np.where(types == _ABSENT, roughness, catalogue.roughness[types])
        diameters, roughnesses = network.diameter.copy(), network.roughness.copy()
        diameters[links], roughnesses[links] = diameter, roughness
        return cls(diameters[problem.sized], roughnesses[problem.sized])

    def catalogue_rows(self, problem: Problem) -> Design:
        """Each pipe's row, or -1. Of rows with its diameter: the nearest in roughness, then the cheapest."""
        catalogue = problem.catalogue
        rows, gap = np.full(len(self.diameter), _ABSENT, dtype=np.int16), np.full(len(self.diameter), np.inf)
        for row, diameter in enumerate(catalogue.diameter):
            off = 0.0 if catalogue.roughness is None else np.abs(self.roughness - catalogue.roughness[row])
            better = (np.abs(self.diameter - diameter) <= SAME_DIAMETER) & (off < gap)
            rows[better], gap = row, np.where(better, off, gap)
        return rows

    def cost(self, problem: Problem) -> float | None:
        """None where a diameter is not in the catalogue."""
        rows = self.catalogue_rows(problem)
        return None if (rows == _ABSENT).any() else problem.cost(rows)
