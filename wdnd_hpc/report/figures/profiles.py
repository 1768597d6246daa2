"""Performance profiles: on how many instances an algorithm comes within so much of the best."""

import numpy as np
import pandas as pd

from wdnd_hpc.report.comparison import Comparison, percent_above
from wdnd_hpc.report.figures.chart import MOST_LIMITS, Chart, add_line_legend, line_style, panels


def shortfalls(comparison: Comparison) -> pd.DataFrame:
    """`costs`, with the percent by which each average exceeds the lowest for its instance and limit."""
    costs = comparison.costs
    lowest = costs.groupby(["instance", "limit"], observed=True)["average"].transform("min")
    return costs.assign(shortfall=percent_above(costs["average"], lowest))


def profiles_chart(comparison: Comparison) -> Chart:
    limits = list(shortfalls(comparison).groupby("limit", observed=True))[-MOST_LIMITS:]
    figure, axes = panels(len(limits), columns=2, height_inches=2.4, sharey=True)
    for panel, (limit, rows) in zip(axes, limits, strict=True):
        widest = 1.05 * rows["shortfall"].max() or 1.0
        for rank, (_, own) in enumerate(rows.groupby("algorithm", observed=True)):
            steps = np.r_[0, np.sort(own["shortfall"]), widest]
            share = 100 * np.searchsorted(steps[1:-1], steps, side="right") / len(own)
            panel.step(steps, share, where="post", markevery=max(1, len(own) // 5), **line_style(rank))
        panel.set(title=limit, ylim=(-3, 103))
        panel.set_xlabel("Average cost above the best algorithm's (%)")
    figure.supylabel("Instances (%)", fontsize="medium")
    add_line_legend(figure, comparison.algorithms)
    caption = (
        "The share of instances on which an algorithm's average cost is within a given percentage of the "
        "lowest average. Higher and further left is better."
    )
    return Chart("profiles", "Performance profiles", caption, figure)
