"""Reading a price list."""

from pathlib import Path

import numpy as np

from wdnd_hpc.model import Catalogue, HeadLossLaw
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.tables.diameters import read_diameters, warn_of_ignored
from wdnd_hpc.read.tables.names import name_column
from wdnd_hpc.read.tables.pipe_columns import is_cost, is_diameter, read_roughness
from wdnd_hpc.read.tables.prices import read_costs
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
    needed = {"diameter_mm": is_diameter, "cost_per_m": is_cost}
    table = read_table(path, needed, topic=r"catalog\w*|price\w*|costs?")
    ceilings.refuse_above(ceilings.CATALOGUE_ROWS, len(table.records), "rows", str(path))
    bores = read_diameters(table)
    named = name_column(table)
    diameter, cost, roughness = bores.metres, read_costs(table, named), read_roughness(table, law, bores.unit)
    order = np.lexsort((cost, diameter) if roughness is None else (roughness, cost, diameter))
    names = None
    if named:
        table.meanings[named] = "the name"
        texts = table.texts(named)
        names = tuple(" ".join(texts[row].split()) for row in order)
    warn_of_ignored(table, bores)
    table.log_meanings()
    return Catalogue(diameter[order], cost[order], None if roughness is None else roughness[order], names)
