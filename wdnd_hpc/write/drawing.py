"""A picture of a design: widths by diameter, and junctions coloured by spare pressure."""

import io
import warnings

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from wdnd_hpc.model import Design, Floats, Problem
from wdnd_hpc.write.positions import node_positions

_SIZED, _FIXED, _MACHINE = "#2f3e4e", "#a9b1b9", "#d55e00"
_THINNEST, _THICKEST = 0.5, 6.0
_MOST_SIZES_IN_KEY = 16


def draw_network(axes: Axes, problem: Problem, design: Design, spare_pressure: Floats | None = None) -> None:
    """Draw on `axes`, with a key below. With `spare_pressure` by junction, a colour bar stands beside it."""
    positions = node_positions(problem.network)
    key = _draw_links(axes, problem, design, positions) + _draw_nodes(
        axes, problem, positions, spare_pressure
    )
    axes.legend(handles=key, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False, fontsize=8)
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale_view()
    axes.set_axis_off()


def picture(problem: Problem, design: Design, spare_pressure: Floats, file_format: str) -> bytes:
    """A whole figure, as the bytes of a "png", "pdf" or "svg" file."""
    figure = Figure(figsize=(9, 7.5), dpi=150, layout="constrained")
    axes = figure.add_subplot()
    draw_network(axes, problem, design, spare_pressure)
    name = problem.name.encode(errors="replace").decode()
    axes.set_title(f"{name}: cost {problem.cost(design):,.0f}", parse_math=False)
    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(file, format=file_format)
    return file.getvalue()


def _crowding(problem: Problem) -> float:
    """From 1 for a small network, down to what keeps a large one from blotting."""
    return float(np.clip((150 / problem.network.node_count) ** 0.35, 0.15, 1))


def _draw_links(axes: Axes, problem: Problem, design: Design, positions: Floats) -> list[Artist]:
    network = problem.network
    diameter = network.diameter.copy()
    diameter[problem.sized] = problem.catalogue.diameter[design]
    largest = diameter[network.is_pipe].max()

    def width(of: Floats) -> Floats:
        return np.maximum(_THINNEST, _THICKEST * of / largest) * _crowding(problem) ** 0.5

    ends = np.stack([positions[network.start], positions[network.end]], axis=1)
    is_sized = np.isin(np.arange(network.link_count), problem.sized)
    sizes = np.unique(diameter[is_sized])
    sizes = sizes[np.unique(np.linspace(0, len(sizes) - 1, _MOST_SIZES_IN_KEY).round().astype(int))]
    key: list[Artist] = [
        Line2D([], [], color=_SIZED, linewidth=points, label=f"{size * 1000:g} mm")
        for size, points in zip(sizes, width(sizes), strict=True)
    ]
    for colour, links in ((_FIXED, network.is_pipe & ~is_sized), (_SIZED, is_sized)):
        lines = LineCollection(list(ends[links]), colors=colour, linewidths=width(diameter[links]))
        lines.set_capstyle("round")
        axes.add_collection(lines)
    if (network.is_pipe & ~is_sized).any():
        key.append(Line2D([], [], color=_FIXED, linewidth=2, label="fixed pipe"))
    if len(machines := ends[~network.is_pipe]):
        axes.add_collection(LineCollection(list(machines), colors=_MACHINE, linewidths=1))
        x, y = machines.mean(axis=1).T
        key.append(axes.scatter(x, y, s=30, marker="D", color=_MACHINE, zorder=4, label="pump or valve"))
    return key


def _draw_nodes(axes: Axes, problem: Problem, positions: Floats, spare: Floats | None) -> list[Artist]:
    count, area = problem.network.junction_count, 45 * _crowding(problem) ** 2
    x, y = positions[:count].T
    if spare is None or not np.isfinite(spare).any():
        axes.scatter(x, y, s=area / 4, color=_SIZED, zorder=3)
    else:
        limited = np.isfinite(spare)
        scale = {"vmin": min(0.0, spare[limited].min()), "vmax": max(0.1, spare[limited].max())}
        dots = axes.scatter(x[limited], y[limited], area, spare[limited], cmap="viridis", zorder=3)
        dots.set(clim=(scale["vmin"], scale["vmax"]), edgecolor="white", linewidth=0.4 * _crowding(problem))
        axes.figure.colorbar(dots, ax=axes, shrink=0.6, label="Spare pressure in the worst period (m)")
    label = "reservoir or tank" if problem.network.equipment.tanks else "reservoir"
    x, y = positions[count:].T
    return [axes.scatter(x, y, s=70, marker="s", color="white", edgecolors="black", zorder=5, label=label)]
