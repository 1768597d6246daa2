"""How the best cost falls as a run goes on."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, SymmetricalLogLocator

from wdnd_hpc.campaign.store.run_file import RunSummary
from wdnd_hpc.campaign.tasks import RunKey
from wdnd_hpc.model import Floats
from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.figures.chart import Chart, add_line_legend, line_style, panels

POINTS = 80
SPAN = 1e-4
"""A curve begins no earlier than this share of its end."""


class Effort(NamedTuple):
    key: str
    trace_column: int
    label: str


SECONDS, TESTS = Effort("cpu_seconds", 0, "CPU seconds"), Effort("tested", 1, "Designs tested")


def mean_excess(runs: pd.DataFrame, effort: Effort) -> tuple[Floats, Floats]:
    """Efforts at which every run has a design and none has ended, and the mean percent above `best_found`."""
    first = max(trace[0, effort.trace_column] for trace in runs["trace"])
    last = max(first, float(runs[effort.key].min()))
    grid = np.geomspace(max(first, last * SPAN, 1e-9), max(last, 1e-9), POINTS).clip(first, None)
    excess = [
        100 * (trace[np.searchsorted(trace[:, effort.trace_column], grid, side="right") - 1, 2] / best - 1)
        for trace, best in zip(runs["trace"], runs["best_found"], strict=True)
    ]
    by_instance = pd.DataFrame(excess).groupby(runs["instance"].to_numpy()).mean()
    return grid, by_instance.mean().to_numpy()


def progress_chart(comparison: Comparison, runs: Mapping[RunKey, RunSummary]) -> Chart:
    limit = comparison.limits[-1]
    results = comparison.results[comparison.results["limit"] == limit]
    keys = map(RunKey, results["instance"], results["algorithm"], results["seed"])
    ends = results[[SECONDS.key, TESTS.key, "cost"]].to_numpy(dtype=float)
    results = results.assign(
        trace=[_until(runs[key].trace, end) for key, end in zip(keys, ends, strict=True)],
        best_found=results.groupby("instance", observed=True)["cost"].transform("min"),
    )
    sizes = list(results.groupby("size", observed=True))
    figure, axes = panels(2 * len(sizes), columns=2, height_inches=2.6, sharey="row")
    for place, panel in enumerate(axes):
        size, rows = sizes[place // 2]
        _draw_curves(panel, rows, (SECONDS, TESTS)[place % 2])
        panel.set(title=size.capitalize(), ylabel="" if place % 2 else "Above the best found (%)")
    add_line_legend(figure, comparison.algorithms)
    caption = (
        f"The best cost so far in the runs of {limit}, averaged over seeds and then over instances. "
        "A curve is drawn only where all its runs have a feasible design and none has ended."
    )
    return Chart("progress", "Cost against time", caption, figure)


def _until(trace: Floats, end: Floats) -> Floats:
    """The trace of a run up to one of its results, which is its last point."""
    return np.vstack([trace[trace[:, SECONDS.trace_column] < end[SECONDS.trace_column]], end])


def _draw_curves(panel: Axes, results: pd.DataFrame, effort: Effort) -> None:
    for rank, (_, runs) in enumerate(results.groupby("algorithm", observed=True)):
        panel.plot(*mean_excess(runs, effort), markevery=(2 * rank % 12, 12), **line_style(rank))
    panel.set(xscale="log", xlabel=effort.label)
    panel.set_yscale("symlog", linthresh=1, linscale=0.3)
    panel.xaxis.set_major_formatter(EngFormatter(sep="") if effort is TESTS else "{x:g}")
    panel.minorticks_off()
    panel.yaxis.set_major_formatter("{x:g}")
    panel.yaxis.set_major_locator(SymmetricalLogLocator(subs=(1, 2, 5), linthresh=1, base=10))
