"""Reading a price list."""

from pathlib import Path

import numpy as np

from wdnd_hpc.model import Catalogue, HeadLossLaw
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.tables.pipe_columns import (
    is_cost,
    is_diameter,
    read_costs,
    read_diameters,
    read_roughness,
)
from wdnd_hpc.read.tables.reader import read_table

_PAPER_DIAMETERS_MM = (20, 30, 40, 50, 60, 80, 100, 150, 200, 250, 300, 400, 400, 500, 600, 1000)
_PAPER_COSTS = (9, 20, 25, 30, 35, 48, 50, 61, 116, 150, 201, 290, 290, 351, 528, 628)
_PAPER_ROUGHNESS = 130.0


def paper_catalogue(law: HeadLossLaw = HeadLossLaw.HAZEN_WILLIAMS) -> Catalogue:
    """The paper's sixteen types. Its roughness is a Hazen-Williams C, of no use under another law."""
    diameter = np.array(_PAPER_DIAMETERS_MM) / 1000
    roughness = np.full(len(diameter), _PAPER_ROUGHNESS) if law is HeadLossLaw.HAZEN_WILLIAMS else None
    return Catalogue(diameter, np.array(_PAPER_COSTS, dtype=np.float64), roughness)


def read_catalogue(path: Path, law: HeadLossLaw) -> Catalogue:
    table = read_table(path, {"diameter_mm": is_diameter, "cost_per_m": is_cost})
    ceilings.refuse_above(ceilings.CATALOGUE_ROWS, len(table.records), "rows", str(path))
    diameter, cost, roughness = read_diameters(table), read_costs(table), read_roughness(table, law)
    order = np.lexsort((cost, diameter) if roughness is None else (roughness, cost, diameter))
    return Catalogue(diameter[order], cost[order], None if roughness is None else roughness[order])
