"""The colours, widths and symbols that the drawing and the map share."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wdnd_hpc.model import Floats, Indices
from wdnd_hpc.model.options import Option
from wdnd_hpc.text.units import Measure

GREY, PALE = "#9aa3ab", "#cdd2d7"

_SIZE_COLOURS = (
    *("#6cc0ee", "#e6ab02", "#2ca25f", "#e07bb5", "#0072b2", "#e66101", "#00b3b3", "#7b3294"),
    *("#6b8e00", "#d7191c", "#00696e", "#c51b8a", "#8c510a", "#1a237e", "#7f0000", "#000000"),
)
"""Neighbours differ in hue, and the large sizes are dark."""
_THINNEST, _THICKEST = 1.0, 5.5
_ALL_BUT_EQUAL = 1.02
"""As 100 mm and 4 inches are."""
_RISING_COLOURS = ("#9ecae1", "#4292c6", "#2ca25f", "#e6ab02", "#e66101", "#c2185b", "#4a0072")
_SPARE_COLOURS = ("#d7191c", "#ff9500", "#f2d700", "#8fd14f", "#21a585", "#2c7bb6", "#3b2f87")
_EDGES = {
    "m": (0, 1, 2, 5, 10, 20),
    "psi": (0, 1, 3, 7, 15, 30),
    "m/s": (0.1, 0.3, 0.6, 1, 1.5, 2),
    "ft/s": (0.3, 1, 2, 3, 5, 7),
    "m/km": (0.5, 1, 2, 5, 10, 20),
    "ft/1000 ft": (0.5, 1, 2, 5, 10, 20),
}

OPTIONS = {
    Option.SIZE: ("laid new", "#0072b2"),
    Option.OMIT: ("not built", GREY),
    Option.KEEP: ("as it is", GREY),
    Option.RELINE: ("relined", "#2ca25f"),
    Option.DUPLICATE: ("duplicate", "#e66101"),
}


class Symbol(NamedTuple):
    shape: str
    colour: str


SYMBOLS = {
    "reservoir": Symbol("square", "#1f4e9c"),
    "tank": Symbol("hex", "#7fe3f0"),
    "pump": Symbol("triangle", "#ff4fa3"),
    "valve": Symbol("diamond", "#ffffff"),
}


class Scale(NamedTuple):
    """Classes of a quantity. A value on an edge is in the class above it."""

    edges: list[float]
    """In the unit shown."""
    labels: list[str]
    colours: list[str]

    def classes(self, values: Floats) -> Indices:
        return np.searchsorted(self.edges, values, side="right")


def _scale(measure: Measure, colours: tuple[str, ...]) -> Scale:
    edges = _EDGES[measure.name]
    between = (f"{low:g} to {high:g} {measure.name}" for low, high in pairwise(edges))
    labels = [f"under {edges[0]:g} {measure.name}", *between, f"{edges[-1]:g} {measure.name} or more"]
    return Scale(list(edges), labels, list(colours))


def rising_scale(measure: Measure) -> Scale:
    """For velocities and gradients."""
    return _scale(measure, _RISING_COLOURS)


def spare_scale(measure: Measure) -> Scale:
    scale = _scale(measure, _SPARE_COLOURS)
    return scale._replace(labels=["below its limit", *scale.labels[1:]])


def _bands(sizes: Floats) -> list[Floats]:
    """Sizes that are all but equal share a colour. If colours are still short, so do the nearest others."""
    steps = sizes[1:] / np.maximum(sizes[:-1], 0.01)
    widest = np.argsort(-steps, kind="stable")[: len(_SIZE_COLOURS) - 1]
    return np.split(sizes, np.sort(widest[steps[widest] > _ALL_BUT_EQUAL]) + 1)


def size_scale(diameters: Floats, measure: Measure) -> tuple[Scale, Floats]:
    """The classes of sizes, and the width of each one's line."""
    sizes = np.unique(measure.of(diameters).round(2)) if len(diameters) else np.ones(1)
    bands = _bands(sizes)
    labels = [" to ".join(f"{size:g}" for size in dict.fromkeys(band[[0, -1]])) for band in bands]
    edges = [float(lower[-1] + upper[0]) / 2 for lower, upper in pairwise(bands)]
    colours = [
        _SIZE_COLOURS[place] for place in np.linspace(0, len(_SIZE_COLOURS) - 1, len(bands), dtype=int)
    ]
    if len(bands) == 1:
        return Scale([], [f"{labels[0]} {measure.name}"], [_SIZE_COLOURS[4]]), np.array([2.0])
    widths = _THINNEST * (_THICKEST / _THINNEST) ** np.linspace(0, 1, len(bands))
    return Scale(edges, [f"{label} {measure.name}" for label in labels], colours), widths


def crowding(node_count: int) -> float:
    """From 1 for a small network, down to what keeps a large one from blotting."""
    return float(np.clip((150 / node_count) ** 0.3, 0.2, 1))
