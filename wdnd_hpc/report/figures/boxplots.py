"""The spread of costs over the seeds, a panel for each instance."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cbook import boxplot_stats
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from matplotlib.ticker import EngFormatter, MaxNLocator

from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.figures.chart import COLOURS, MOST_LIMITS, Chart, add_legend, label, mark_limits, panels

ROWS_ON_A_PAGE = 4
BOXES_IN_A_PANEL, BOXES_IN_A_NARROW_PANEL = 30, 12

_HATCHES = ("", "//////", "......", "xxxxx", "\\\\\\\\\\\\", "-----")


def boxplot_charts(comparison: Comparison) -> Iterator[Chart]:
    algorithms = comparison.algorithms
    limit_count = min(MOST_LIMITS, max(1, BOXES_IN_A_PANEL // len(algorithms)))
    boxes = len(algorithms) * min(limit_count, len(comparison.limits))
    columns = 3 if boxes <= BOXES_IN_A_NARROW_PANEL else 2
    page_size = ROWS_ON_A_PAGE * columns
    instances = list(comparison.results.groupby("instance", observed=True))
    for page, first in enumerate(range(0, len(instances), page_size), 1):
        shown = instances[first : first + page_size]
        figure, axes = panels(len(shown), columns, height_inches=2.0)
        for panel, (instance, results) in zip(axes, shown, strict=True):
            _draw_instance(panel, results, limit_count, room=96 // columns)
            panel.set_title(label(instance))
        figure.supylabel("Cost", fontsize="medium")
        add_legend(figure, algorithms, [Patch(**_box_style(rank)) for rank in range(len(algorithms))])
        caption = (
            "Boxes span the quartiles over the seeds, and whiskers reach up to 1.5 box heights further. "
            "At each limit the algorithms stand in the order of the legend."
        )
        names = shown[0][0] if len(shown) == 1 else f"{shown[0][0]} to {shown[-1][0]}"
        yield Chart(f"boxplots-{page}", f"Costs on {names}", caption, figure)


def _box_style(rank: int) -> dict[str, Any]:
    tint = 0.5 + 0.5 * np.array(to_rgb(COLOURS[rank % len(COLOURS)])) if rank else "white"
    return {
        "facecolor": tint,
        "edgecolor": "black",
        "linewidth": 0.5,
        "hatch": _HATCHES[rank % len(_HATCHES)],
    }


def _draw_instance(panel: Axes, results: pd.DataFrame, limit_count: int, room: int) -> None:
    """`Axes.boxplot` makes seven artists for each box, which is too slow for 150 panels."""
    limits = list(results["limit"].drop_duplicates().sort_values())[-limit_count:]
    costs = results["cost"].to_numpy()
    ranks, at_limit = results["algorithm"].cat.codes.to_numpy(), results["limit"].to_numpy()
    algorithm_count = ranks.max() + 1
    half = 0.32 / algorithm_count
    whiskers, medians, outliers = [], [], []
    for rank in range(algorithm_count):
        boxes = []
        for place, limit in enumerate(limits):
            (box,) = boxplot_stats(costs[(ranks == rank) & (at_limit == limit)])
            centre = place + 0.8 * ((rank + 0.5) / algorithm_count - 0.5)
            left, right = centre - half, centre + half
            boxes.append([(left, box["q1"]), (right, box["q1"]), (right, box["q3"]), (left, box["q3"])])
            whiskers.append([(centre, box["whislo"]), (centre, box["whishi"])])
            medians.append([(left, box["med"]), (right, box["med"])])
            outliers += [(centre, cost) for cost in box["fliers"]]
        panel.add_collection(PolyCollection(boxes, zorder=3, **_box_style(rank)))
    panel.add_collection(LineCollection(whiskers, colors="black", linewidths=0.5))
    panel.add_collection(LineCollection(medians, colors="black", linewidths=1.3, zorder=4))
    panel.plot(*np.reshape(outliers, (-1, 2)).T, "o", color="black", markersize=1.5)
    panel.autoscale_view()
    panel.yaxis.set(major_locator=MaxNLocator(5), major_formatter=EngFormatter(sep=""))
    mark_limits(panel, limits, room)
