"""What all figures share: their size, their lettering, and a look for each algorithm."""

import io
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

WIDTH_INCHES = 7.2
PNG_DPI = 160
MOST_LIMITS = 6

COLOURS = ("#000000", "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
"""Okabe and Ito's, for the colour-blind. Markers and dashes tell the same apart in grey."""
_MARKERS = "osD^vPX<>"
_DASHES = ("--", "-", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_LEGEND_CHARACTERS = 120

_STYLE = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],  # the first is three times as quick to embed
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "text.parse_math": False,  # a $ in a name is a dollar
}


class Chart(NamedTuple):
    name: str
    """The stem of its files."""
    title: str
    caption: str
    figure: Figure

    def render(self, file_format: str) -> bytes:
        if layout := self.figure.get_layout_engine():  # left to `savefig`, each format is drawn twice
            layout.execute(self.figure)
            self.figure.set_layout_engine(None)
        image = io.BytesIO()
        undated = {"CreationDate": None} if file_format == "pdf" else None
        self.figure.savefig(image, format=file_format, dpi=PNG_DPI, metadata=undated)
        return image.getvalue()


@contextmanager
def house_style() -> Iterator[None]:
    """Charts are made and rendered inside this."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


class Picture(NamedTuple):
    name: str
    title: str
    caption: str
    png: bytes
    pdf: bytes


def picture_of(make: Callable[[], Chart]) -> Picture:
    with house_style():
        chart = make()
        return Picture(chart.name, chart.title, chart.caption, chart.render("png"), chart.render("pdf"))


def label(name: str) -> str:
    """A user's name for something, short enough to leave room for the plot."""
    printable = name.encode(errors="replace").decode()
    return printable if len(printable) <= 44 else f"{printable[:28]}…{printable[-15:]}"


def line_style(rank: int) -> dict[str, Any]:
    """For the algorithm in that place. The three cycles have no common factor, so no two look alike."""
    return {
        "color": COLOURS[rank % len(COLOURS)],
        "marker": _MARKERS[rank % len(_MARKERS)],
        "linestyle": _DASHES[rank % len(_DASHES)],
    }


def panels(count: int, columns: int, height_inches: float, **sharing: Any) -> tuple[Figure, list[Axes]]:
    """A figure of panels that are each so high, in reading order."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(WIDTH_INCHES, rows * height_inches + 0.3), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for spare in axes[count:]:
        spare.remove()
    for each in axes[:count]:
        each.grid(axis="y")
        each.set_axisbelow(True)
    return figure, axes[:count]


def legend_shape(names: Sequence[str]) -> tuple[int, int]:
    """Its rows and columns."""
    columns = max(1, min(len(names), _LEGEND_CHARACTERS // (max(len(label(name)) for name in names) + 10)))
    return math.ceil(len(names) / columns), columns


def add_line_legend(figure: Figure, algorithms: Sequence[str], first: int = 0) -> None:
    handles = [Line2D([], [], **line_style(rank)) for rank in range(first, len(algorithms))]
    rows, columns = legend_shape(algorithms[first:])
    figure.set_figheight(figure.get_figheight() + 0.18 * rows)
    names = map(label, algorithms[first:])
    figure.legend(handles, names, loc="outside lower center", ncols=columns, handlelength=3)


def mark_limits(axes: Axes, limits: Sequence[str], room: int) -> None:
    """Name the limits along the x axis, aslant if they need more than `room` characters."""
    crowded = (max(map(len, limits)) + 1) * len(limits) > room
    slant: dict[str, Any] = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axes.set_xticks(range(len(limits)), limits, **slant)
    axes.set_xlim(-0.5, len(limits) - 0.5)
