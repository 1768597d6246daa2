"""A generated network as an EPANET input file."""

import zlib
from collections.abc import Iterator

import numpy as np
from numpy.random import RandomState

from wdnd_hpc.generate.demands import PATTERNS, draw_demands
from wdnd_hpc.generate.elevations import DIAMETER_MM, RESERVOIR_HEAD, ROUGHNESS, draw_elevations
from wdnd_hpc.generate.layout import lay_out
from wdnd_hpc.generate.recipe import Recipe
from wdnd_hpc.generate.town import SECTIONS, Town
from wdnd_hpc.generate.zones import draw_zones

FACTORS_PER_LINE = 12

_SETTINGS = """\
[TIMES]
Duration {hours}:00
Hydraulic Timestep 1:00
Pattern Timestep 1:00

[OPTIONS]
Units CMH
Headloss H-W
Trials 100
"""


def generate_network(recipe: Recipe) -> str:
    """The text of the `.inp` file."""
    # NumPy promises that RandomState, unlike Generator, draws the same numbers in every release.
    random = RandomState(zlib.crc32(recipe.name.encode()))
    lines = _town_lines(recipe, random) if recipe.zones else _lines(recipe, random)
    return "\n".join(lines) + "\n"


def _pattern_lines() -> Iterator[str]:
    yield "\n[PATTERNS]"
    for name, factors in PATTERNS.items():
        for row in np.reshape(factors, (-1, FACTORS_PER_LINE)):
            yield " ".join([name, *map("{:.3f}".format, row)])


def _town_lines(recipe: Recipe, random: RandomState) -> Iterator[str]:
    sections = Town(draw_zones(recipe, random)).sections
    yield f"[TITLE]\n{recipe.name}: a synthetic town from wdnd-hpc generate"
    for name in SECTIONS:
        yield from (f"\n[{name}]", *map(str.rstrip, sections[name]))
    yield from _pattern_lines()
    yield f"\n{_SETTINGS.format(hours=24)}\n[END]"


def _lines(recipe: Recipe, random: RandomState) -> Iterator[str]:
    layout = lay_out(recipe, random)
    demand, pattern = draw_demands(recipe, layout, random)
    peak = {name: factors.max() for name, factors in PATTERNS.items()}
    elevation = draw_elevations(layout, demand * [peak[name] for name in pattern], random)
    junctions = [f"J{number + 1}" for number in range(recipe.junctions)]
    reservoirs = [f"R{number + 1}" for number in range(recipe.reservoirs)]
    nodes = junctions + reservoirs

    yield f"[TITLE]\n{recipe.name}: a synthetic network from wdnd-hpc generate"
    yield "\n[JUNCTIONS]\n;ID Elevation Demand Pattern"
    yield from map("{} {:.0f} {:.5g} {}".format, junctions, elevation, demand, pattern)
    yield "\n[RESERVOIRS]\n;ID Head"
    yield from (f"{reservoir} {RESERVOIR_HEAD}" for reservoir in reservoirs)
    yield "\n[PIPES]\n;ID Node1 Node2 Length Diameter Roughness"
    for number, ((start, end), length) in enumerate(zip(layout.ends, layout.length, strict=True), 1):
        yield f"P{number} {nodes[start]} {nodes[end]} {length:.2f} {DIAMETER_MM} {ROUGHNESS}"
    yield from _pattern_lines()
    yield f"\n{_SETTINGS.format(hours=23)}\n[COORDINATES]"
    yield from map("{} {:.1f} {:.1f}".format, nodes, *layout.position.T)
    yield "\n[END]"
