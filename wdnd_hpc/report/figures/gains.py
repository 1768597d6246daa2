"""The paper's graphical summary: how often and by how much each algorithm beats the baseline."""

import pandas as pd
from matplotlib.axes import Axes

from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.figures.chart import MOST_LIMITS, Chart, add_line_legend, line_style, mark_limits, panels
from wdnd_hpc.report.statistics import CONFIDENCE
from wdnd_hpc.report.tables.gains import summarise_gains

_CAPTION = f"A positive gain is cheaper. Bars are {CONFIDENCE:.0%} confidence intervals across instances."
_ROWS = {
    "gain_average": "Gain in\naverage cost (%)",
    "improved_average_percent": "Instances with a lower\naverage cost (%)",
    "gain_best": "Gain in\nbest cost (%)",
    "improved_best_percent": "Instances with a lower\nbest cost (%)",
}


def finding_chart(comparison: Comparison) -> Chart:
    """The main figure: the average cost, over all instances."""
    limits, summary = comparison.limits[-MOST_LIMITS:], summarise_gains(comparison)
    rows = summary[summary["limit"].isin(limits) & (summary["size"] == summary["size"].min())]
    figure, axes = panels(2, columns=2, height_inches=2.0)
    for panel, key in zip(axes, _ROWS, strict=False):
        _draw_lines(panel, rows, key, comparison.algorithms, limits)
        mark_limits(panel, limits, room=45)
        panel.set_ylabel(_ROWS[key])
    add_line_legend(figure, comparison.algorithms, first=1)
    return Chart("finding", f"Gain over {comparison.baseline}, on all instances", _CAPTION, figure)


def gains_chart(comparison: Comparison) -> Chart:
    limits = comparison.limits[-MOST_LIMITS:]
    summary = summarise_gains(comparison)
    sizes = list(summary[summary["limit"].isin(limits)].groupby("size", observed=True))
    figure, axes = panels(len(_ROWS) * len(sizes), len(sizes), 1.6, sharex=True, sharey="row")
    for place, panel in enumerate(axes):
        row, column = divmod(place, len(sizes))
        (size, rows), key = sizes[column], list(_ROWS)[row]
        _draw_lines(panel, rows, key, comparison.algorithms, limits)
        mark_limits(panel, limits, room=90 // len(sizes))
        panel.set(title="" if row else size.capitalize(), ylabel="" if column else _ROWS[key])
    add_line_legend(figure, comparison.algorithms, first=1)
    return Chart("gains", f"Gains over {comparison.baseline}, by size", _CAPTION, figure)


def _draw_lines(
    panel: Axes, summary: pd.DataFrame, key: str, algorithms: list[str], limits: list[str]
) -> None:
    for algorithm, rows in summary.groupby("algorithm", observed=True):
        rank = algorithms.index(algorithm)
        aside = 0.5 * (rank / len(algorithms) - 0.5)  # so that the bars do not hide each other
        places = [limits.index(limit) + aside for limit in rows["limit"]]
        margin = rows[f"{key}_high"] - rows[key] if f"{key}_high" in rows else None
        panel.errorbar(places, rows[key], margin, elinewidth=0.6, **line_style(rank))
    if key.startswith("gain"):
        panel.axhline(0, color="black", linewidth=0.6)
    else:
        panel.set(ylim=(-5, 105), yticks=range(0, 101, 25))
