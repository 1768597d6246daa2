"""A page of small panels, drawn as a few collections. `Axes` of their own would take far longer."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import EngFormatter, MaxNLocator

from wdnd_hpc.report.figures.chart import WIDTH_INCHES, label, legend_shape

Point = tuple[float, float]

_PANEL_HEIGHT, _TITLE_HEIGHT, _LABEL_WIDTH, _MARGIN = 1.5, 0.32, 0.68, 0.15
"""Inches, in which the whole page is drawn."""
_CHARACTER_WIDTH = 0.07


@dataclass
class Shapes:
    grid: list[list[Point]] = field(default_factory=list)
    lines: list[list[Point]] = field(default_factory=list)
    dots: list[Point] = field(default_factory=list)
    boxes: defaultdict[int, list[list[Point]]] = field(default_factory=lambda: defaultdict(list))
    markers: defaultdict[int, list[Point]] = field(default_factory=lambda: defaultdict(list))


@dataclass(frozen=True)
class Panel:
    """Takes points as (category, value). A series is the place of its style."""

    shapes: Shapes
    origin: Point
    scale: Point

    def inches(self, point: Point) -> Point:
        return self.origin[0] + self.scale[0] * point[0], self.origin[1] + self.scale[1] * point[1]

    def line(self, *points: Point) -> None:
        self.shapes.lines.append(list(map(self.inches, points)))

    def box(self, series: int, *corners: Point) -> None:
        self.shapes.boxes[series].append(list(map(self.inches, corners)))

    def marker(self, series: int, point: Point) -> None:
        self.shapes.markers[series].append(self.inches(point))

    def dot(self, point: Point) -> None:
        self.shapes.dots.append(self.inches(point))


class Sheet:
    """Its panels share their categories, which are named under each column."""

    def __init__(self, count: int, columns: int, categories: Sequence[str], series: Sequence[str]) -> None:
        self._count, self._columns, self._categories, self._series = count, columns, categories, series
        self._width = (WIDTH_INCHES - _MARGIN) / columns - _LABEL_WIDTH
        longest = _CHARACTER_WIDTH * max(map(len, categories))
        self._is_aslant = longest * len(categories) > self._width
        foot = 0.4 + 0.18 * legend_shape(series)[0] + 0.5 * longest * self._is_aslant
        self._height = math.ceil(count / columns) * (_PANEL_HEIGHT + _TITLE_HEIGHT) + foot
        self._figure, self._shapes = Figure(figsize=(WIDTH_INCHES, self._height)), Shapes()

    def panel(self, place: int, title: str, least: float, most: float) -> Panel:
        row, column = divmod(place, self._columns)
        left = column * (self._width + _LABEL_WIDTH) + _LABEL_WIDTH
        bottom = self._height - (row + 1) * (_PANEL_HEIGHT + _TITLE_HEIGHT)
        room = max(0.07 * (most - least), 1e-4 * most) or 1.0
        least, most = least - room, most + room
        across, up = self._width / len(self._categories), _PANEL_HEIGHT / (most - least)
        panel = Panel(self._shapes, (left + across / 2, bottom - up * least), (across, up))
        right, top = left + self._width, bottom + _PANEL_HEIGHT
        self._shapes.lines.append([(left, top), (left, bottom), (right, bottom)])
        size = min(10, 10 * (self._width + _LABEL_WIDTH) / (0.085 * len(title)))
        self._write(right - self._width / 2, top + 0.05, title, ha="center", size=size)
        for value in MaxNLocator(4).tick_values(least, most):
            if least <= value <= most:
                height = panel.inches((0, value))[1]
                self._shapes.grid.append([(left, height), (right, height)])
                self._write(left - 0.04, height - 0.04, EngFormatter(sep="").format_eng(value), ha="right")
        if place + self._columns >= self._count:
            self._name_categories(panel, bottom)
        return panel

    def _name_categories(self, panel: Panel, bottom: float) -> None:
        slant = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"}
        for place, name in enumerate(self._categories):
            style = slant if self._is_aslant else {"ha": "center"}
            self._write(panel.inches((place, 0))[0], bottom - 0.14, name, **style)

    def _write(self, x: float, y: float, text: str, **style: Any) -> None:
        self._figure.add_artist(Text(x, y, text, transform=self._figure.dpi_scale_trans, **style))

    def finish(self, styles: Sequence[dict[str, Any]]) -> Figure:
        figure, shapes, add = self._figure, self._shapes, self._figure.add_artist
        inches: dict[str, Any] = {"transform": figure.dpi_scale_trans}
        add(LineCollection(shapes.grid, colors="#e4e4e4", linewidths=0.8, zorder=1, **inches))
        add(LineCollection(shapes.lines, colors="black", linewidths=0.5, zorder=2, **inches))
        add(_scattered(shapes.dots, color="black", linestyle="", marker="o", ms=1.2, **inches))
        for series, style in enumerate(styles):
            tint = 0.75 + 0.25 * np.array(to_rgb(style["color"]))
            add(PolyCollection(shapes.boxes[series], fc=tint, ec=style["color"], lw=0.7, zorder=3, **inches))
            add(_scattered(shapes.markers[series], zorder=4, ms=3.5, **style, **inches))
        handles, columns = [Line2D([], [], **style) for style in styles], legend_shape(self._series)[1]
        figure.legend(handles, map(label, self._series), loc="lower center", ncols=columns)
        return figure


def _scattered(points: list[Point], **style: Any) -> Line2D:
    return Line2D([x for x, _ in points], [y for _, y in points], **style)
