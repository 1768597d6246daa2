"""The critical-difference diagram: mean ranks on one axis, with bars over those that are alike."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.figures.chart import WIDTH_INCHES, Chart, label, line_style
from wdnd_hpc.report.ranking import Ranking
from wdnd_hpc.report.statistics import SIGNIFICANT
from wdnd_hpc.report.tables.table import p_value
from wdnd_hpc.text.messages import count_of

_ROW_INCHES, _HEAD_ROWS, _BAR_ROWS = 0.19, 3.2, 0.45


def ranks_chart(comparison: Comparison) -> Chart:
    ranking = comparison.rankings[-1]
    cliques, count = ranking.cliques, len(comparison.algorithms)
    first_row = _BAR_ROWS * len(cliques) + 1
    rows = first_row + math.ceil(count / 2)
    figure = Figure(figsize=(WIDTH_INCHES, _ROW_INCHES * (rows + _HEAD_ROWS)))
    margin = min(0.4, 0.12 + 0.0095 * max(len(label(name)) for name in comparison.algorithms))
    axes = figure.add_axes((margin, 0, 1 - 2 * margin, rows / (rows + _HEAD_ROWS)))
    axes.set(xlim=(1, count), ylim=(rows, 0), yticks=[], xticks=range(1, count + 1, math.ceil(count / 12)))
    axes.xaxis.tick_top()
    for side, spine in axes.spines.items():
        spine.set_visible(side == "top")
    _name_algorithms(axes, ranking, comparison.algorithms, first_row)
    for row, clique in enumerate(cliques, 1):
        ends = ranking.mean_ranks[[clique[0], clique[-1]]].to_numpy()
        axes.plot(ends, [_BAR_ROWS * row + 0.2] * 2, color="black", linewidth=3, clip_on=False)
    _draw_scale(axes, ranking.critical_difference, count)
    caption = (
        f"Mean ranks by average cost on {count_of(len(ranking.averages), 'instance')}; 1 is the cheapest. "
        f"A thick bar joins algorithms that cannot be told apart at the {SIGNIFICANT:.0%} level, by "
        f"Friedman's test (p: {p_value(ranking.friedman[1])}) and then Nemenyi's."
    )
    return Chart("ranks", f"Ranks at {ranking.limit}", caption, figure)


def _name_algorithms(axes: Axes, ranking: Ranking, algorithms: list[str], first_row: float) -> None:
    """The better half on the left, and the rest on the right, so that no two lines cross."""
    count = len(algorithms)
    for place, (name, rank) in enumerate(ranking.mean_ranks.items()):
        is_left = place < count / 2
        edge = 1 - 0.03 * (count - 1) if is_left else count + 0.03 * (count - 1)
        row = first_row + (place if is_left else count - 1 - place)
        style = line_style(algorithms.index(name))
        style.update(linestyle="-", linewidth=0.9, markevery=[0])
        axes.plot([rank, rank, edge], [0, row, row], clip_on=False, zorder=3, **style)
        axes.text(edge, row, f" {label(name)} ({rank:.2f}) ", ha="right" if is_left else "left", va="center")


def _draw_scale(axes: Axes, difference: float, count: int) -> None:
    if fits := difference <= count - 1:
        axes.plot([1, 1 + difference], [-1.7, -1.7], color="black", marker="|", clip_on=False)
    axes.text(1, -2.1, f"Critical difference: {difference:.2f}{'' if fits else ', more than any can be'}")
