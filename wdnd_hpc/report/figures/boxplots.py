"""The spread of costs over the seeds, a panel for each instance."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from wdnd_hpc.model import Floats
from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.figures.chart import MOST_LIMITS, Chart, label, line_style
from wdnd_hpc.report.figures.sheet import Panel, Sheet

ROWS_ON_A_PAGE = 4
BOXES_IN_A_PANEL, BOXES_IN_A_NARROW_PANEL = 30, 12

_CAPTION = (
    "Boxes span the quartiles over the seeds, and whiskers reach up to 1.5 box heights further. "
    "The algorithm's marker is at the median."
)


def boxplot_pages(comparison: Comparison) -> list[Callable[[], Chart]]:
    algorithms = comparison.algorithms
    limits = comparison.limits[-min(MOST_LIMITS, max(1, BOXES_IN_A_PANEL // len(algorithms))) :]
    columns = 3 if len(algorithms) * len(limits) <= BOXES_IN_A_NARROW_PANEL else 2
    results = comparison.results.loc[comparison.results["limit"].isin(limits)]
    instances = list(results[["instance", "limit", "algorithm", "cost"]].groupby("instance", observed=True))
    size = ROWS_ON_A_PAGE * columns
    return [
        partial(_page, number, dict(instances[first : first + size]), columns, limits, algorithms)
        for number, first in enumerate(range(0, len(instances), size), 1)
    ]


def _page(
    number: int, shown: dict[str, pd.DataFrame], columns: int, limits: list[str], algorithms: list[str]
) -> Chart:
    sheet = Sheet(len(shown), min(columns, len(shown)), limits, algorithms)
    for place, (instance, rows) in enumerate(shown.items()):
        panel = sheet.panel(place, label(instance), rows["cost"].min(), rows["cost"].max())
        _draw_instance(panel, rows, limits, len(algorithms))
    figure = sheet.finish([line_style(rank) | {"linestyle": ""} for rank in range(len(algorithms))])
    figure.supylabel("Cost", x=0.004, fontsize="medium")
    first, *rest = shown
    return Chart(f"boxplots-{number}", f"Costs on {' to '.join([first, *rest[-1:]])}", _CAPTION, figure)


def _draw_instance(panel: Panel, results: pd.DataFrame, limits: list[str], algorithm_count: int) -> None:
    costs, ranks = results["cost"].to_numpy(), results["algorithm"].cat.codes.to_numpy()
    at_limit = results["limit"].to_numpy()
    for place, limit in enumerate(limits):
        for rank in range(algorithm_count):
            if len(own := costs[(ranks == rank) & (at_limit == limit)]):
                centre = place + 0.8 * ((rank + 0.5) / algorithm_count - 0.5)
                _draw_box(panel, own, rank, centre, 0.32 / algorithm_count)


def _draw_box(panel: Panel, costs: Floats, rank: int, centre: float, half: float) -> None:
    low, median, high = np.quantile(costs, [0.25, 0.5, 0.75])
    is_near = (costs >= low - 1.5 * (high - low)) & (costs <= high + 1.5 * (high - low))
    left, right = centre - half, centre + half
    panel.line((centre, costs[is_near].min(initial=low)), (centre, costs[is_near].max(initial=high)))
    panel.box(rank, (left, low), (right, low), (right, high), (left, high))
    panel.marker(rank, (centre, median))
    for cost in costs[~is_near]:
        panel.dot((centre, cost))
