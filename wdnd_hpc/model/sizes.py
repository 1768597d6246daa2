"""Diameters for the sized pipes, which unlike a design need not be in the catalogue."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wdnd_hpc.model.problem import Problem
from wdnd_hpc.model.types import Design, Floats

SAME_DIAMETER = 2e-5
"""Metres: enough for a size in inches that was rounded to three decimals."""
SMALLEST_REAL_DIAMETER = 0.001
"""Metres. Anything narrower is a placeholder for a size not yet chosen."""
ABSENT = -1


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

    def catalogue_rows(self, problem: Problem) -> Design:
        """Each pipe's row, or -1. Of rows with its diameter: the nearest in roughness, then the cheapest."""
        catalogue = problem.catalogue
        rows, gap = np.full(len(self.diameter), ABSENT, dtype=np.int16), np.full(len(self.diameter), np.inf)
        for row, diameter in enumerate(catalogue.diameter):
            off = 0.0 if catalogue.roughness is None else np.abs(self.roughness - catalogue.roughness[row])
            better = (np.abs(self.diameter - diameter) <= SAME_DIAMETER) & (off < gap)
            rows[better], gap = row, np.where(better, off, gap)
        return rows

    def cost(self, problem: Problem) -> float | None:
        """None where a diameter is not in the catalogue."""
        rows = self.catalogue_rows(problem)
        return None if (rows == ABSENT).any() else problem.cost(rows)
