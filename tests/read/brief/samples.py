"""Problem files around the loop of four junctions."""

from tests.samples import LOOP, write
from wdnd_hpc import load_problem

PRICES = "diameter_mm,cost_per_m,roughness\n100,20,140\n150,30,140\n200,45,140\n300,80,140\n"
HEAD = 'network = "town.inp"\ncatalogue = "prices.csv"\n'


def brief_file(folder, settings, network=LOOP):
    """The settings start on line 3."""
    write(folder, network)
    write(folder, PRICES, "prices.csv")
    return write(folder, HEAD + settings, "brief.toml")


def brief(folder, settings, network=LOOP, **keywords):
    return load_problem(brief_file(folder, settings, network), **keywords)
