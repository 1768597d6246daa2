"""A still picture of a design: its pipes by size, and beside that its junctions by spare pressure."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from wdnd_hpc.model import Bools, Floats, Problem
from wdnd_hpc.model.options import Option
from wdnd_hpc.text.units import SI, UnitSystem
from wdnd_hpc.write.views.pipework import Pipework, link_kinds, node_kinds
from wdnd_hpc.write.views.positions import node_positions
from wdnd_hpc.write.views.routes import link_routes, midpoint, set_apart
from wdnd_hpc.write.views.scene import Scene
from wdnd_hpc.write.views.styles import GREY, OPTIONS, PALE, SYMBOLS, crowding, size_scale, spare_scale

_MARKERS = {"square": "s", "hex": "h", "triangle": "^", "diamond": "D"}
_OLD_PIPES: dict[Option, dict[str, Any]] = {
    Option.OMIT: {"color": GREY, "linestyle": ":"},
    Option.KEEP: {"color": GREY},
    Option.RELINE: {"color": "#3d4852", "linestyle": "--"},
}


class Drawing:
    """Draws any of some designs of one problem, with the same colour and width for the same size."""

    def __init__(self, problem: Problem, designs: Sequence[Pipework], units: UnitSystem = SI) -> None:
        self._network, self._units = problem.network, units
        self.positions = node_positions(problem.network)
        self._routes = set_apart(link_routes(problem, self.positions))
        laid = np.concatenate([each.diameter[each.is_new] for each in designs])
        self._sizes, widths = size_scale(laid, units.diameter)
        self._crowding = crowding(problem.network.node_count)
        self._widths = widths * self._crowding**0.6

    def sizes(self, axes: Axes, pipework: Pipework) -> None:
        classes, key = self._classes(pipework), []
        for option, style in _OLD_PIPES.items():
            if (links := self._network.is_pipe & (pipework.option == option)).any():
                self._lines(axes, links, self._widths[classes[links]].clip(max=2), **style)
                key.append(Line2D([], [], label=OPTIONS[option][0], **style))
        for each in np.unique(classes[pipework.is_new]):  # the trunk mains last, and so on top
            colour, width = self._sizes.colours[each], self._widths[each]
            self._lines(axes, pipework.is_new & (classes == each), width, color=colour, capstyle="round")
            key.append(
                Line2D([], [], color=colour, linewidth=max(width, 1.2), label=self._sizes.labels[each])
            )
        _finish(axes, [*key, *self._equipment(axes)])

    def pressures(self, axes: Axes, pipework: Pipework, spare: Floats) -> None:
        built, scale = pipework.is_built, spare_scale(self._units.pressure)
        self._lines(
            axes,
            built,
            self._widths[self._classes(pipework)[built]].clip(max=3),
            color=PALE,
            capstyle="round",
        )
        classes = np.where(np.isnan(spare), -1, scale.classes(self._units.pressure.of(spare)))
        key: list[Artist] = []
        for each in np.unique(classes[classes >= 0])[::-1]:  # the tightest last, and so on top
            x, y = self.positions[np.flatnonzero(classes == each)].T
            area = 40 * self._crowding**2 if each else 30 + 30 * self._crowding
            look: dict[str, Any] = {"color": scale.colours[each], "marker": "o" if each else "X"}
            axes.scatter(x, y, area, linewidths=0, zorder=3 if each else 6, **look)
            key.insert(0, Line2D([], [], linestyle="", label=scale.labels[each], **look))
        self._equipment(axes)
        _finish(axes, key)

    def _classes(self, pipework: Pipework) -> Any:
        return self._sizes.classes(self._units.diameter.of(pipework.diameter))

    def _lines(self, axes: Axes, links: Bools, widths: Any, **style: Any) -> None:
        routes = [self._routes[link] for link in np.flatnonzero(links)]
        axes.add_collection(LineCollection(routes, linewidths=widths, **style))

    def _equipment(self, axes: Axes) -> list[Artist]:
        network, key = self._network, list[Artist]()
        self._lines(axes, ~network.is_pipe, 0.8, color="black")
        kinds = np.array(node_kinds(network) + link_kinds(network))
        places = np.vstack([self.positions, [midpoint(route) for route in self._routes]])
        for kind, (shape, colour) in SYMBOLS.items():
            if len(own := places[kinds == kind]):
                size = (6 if shape == "diamond" else 9) * self._crowding**0.55
                look: dict[str, Any] = {"marker": _MARKERS[shape], "mfc": colour, "mec": "black", "mew": 0.7}
                key += axes.plot(*own.T, linestyle="", ms=size, zorder=5, label=kind, **look)
        return key


def _finish(axes: Axes, key: Sequence[Artist]) -> None:
    axes.legend(handles=key, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.03)
    axes.autoscale_view()
    axes.set_axis_off()


def picture(scene: Scene, file_format: str, units: UnitSystem = SI) -> bytes:
    """A whole figure, as the bytes of a "png", "pdf" or "svg" file."""
    drawing = Drawing(scene.problem, [scene.pipework], units)
    across, up = np.ptp(drawing.positions, axis=0)
    shape = float(np.clip(up / (across or up or 1), 0.4, 1.6))
    is_wide = shape < 0.7
    size = (11, 2 * (9.4 * shape + 0.5)) if is_wide else (15, 6 * shape + 0.8)
    figure = Figure(figsize=size, dpi=150, layout="constrained")
    first, second = figure.subplots(*((2, 1) if is_wide else (1, 2)))
    drawing.sizes(first, scene.pipework)
    drawing.pressures(second, scene.pipework, scene.worst.spare)
    first.set_title("Pipes")
    second.set_title(f"Least spare pressure{', of the day and all cases' if scene.problem.cases else ''}")
    name = scene.problem.name.encode(errors="replace").decode()
    figure.suptitle(f"{name}{scene.verdict}", parse_math=False, weight="bold")
    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(file, format=file_format)
    return file.getvalue()
