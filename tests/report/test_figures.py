"""What the figures plot, against the worked case."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D

from tests.report.worked_case import INSTANCES, worked_tasks
from wdnd_hpc.report.comparison import compare
from wdnd_hpc.report.figures.boxplots import boxplot_pages
from wdnd_hpc.report.figures.chart import line_style
from wdnd_hpc.report.figures.profiles import profiles_chart
from wdnd_hpc.report.figures.progress import SECONDS, mean_excess


def test_a_profile_rises_by_one_instance_at_each_shortfall():
    baseline = profiles_chart(compare(worked_tasks(), INSTANCES)).figure.axes[0].lines[0]
    # At 1 s, ils averages 120, 200 and 1000, where the lowest averages are 96, 200 and 600.
    expected = [[0, 100 / 3], [25, 200 / 3], [200 / 3, 100]]
    assert baseline.get_xydata()[1:-1] == pytest.approx(np.array(expected))


def boxes_and_markers():
    """Heights on the page, for ils and ils+ on each instance at each limit."""
    (page,) = boxplot_pages(compare(worked_tasks(), INSTANCES))
    artists = page().figure.artists
    boxes = [each for each in artists if isinstance(each, PolyCollection)]
    markers = [each for each in artists if isinstance(each, Line2D)][1:]
    return [[sorted(set(path.vertices[:, 1])) for path in each.get_paths()] for each in boxes], markers


def test_a_box_spans_the_quartiles():
    (ils, plus), _ = boxes_and_markers()
    # On the first instance at 1 s the quartiles are 110 and 130 for ils, and 93 and 99 for ils+.
    heights = np.array([*ils[0], *plus[0]])
    assert 110 + 20 * (heights - heights[0]) / (heights[1] - heights[0]) == pytest.approx([110, 130, 93, 99])


def test_a_collapsed_box_still_has_its_algorithms_marker():
    (ils, plus), markers = boxes_and_markers()
    assert [markers[0].get_ydata()[3], markers[1].get_ydata()[3]] == [*ils[3], *plus[3]]
    assert [each.get_marker() for each in markers] == [line_style(rank)["marker"] for rank in (0, 1)]


def test_progress_is_averaged_only_while_every_run_has_a_design_and_is_running():
    traces = [np.array([[1.0, 0, 200], [4, 0, 110]]), np.array([[2.0, 0, 30], [9, 0, 10]])]
    runs = pd.DataFrame(
        {"instance": ["a", "b"], "trace": traces, "best_found": [100, 10], "cpu_seconds": [8, 10]}
    )
    seconds, excess = mean_excess(runs, SECONDS)
    assert (seconds[0], seconds[-1]) == (2, 8)
    assert excess == pytest.approx(np.where(seconds < 4, (100 + 200) / 2, (10 + 200) / 2))


def test_the_27_settings_of_the_papers_grid_differ_without_colour():
    assert len({(style["marker"], style["linestyle"]) for style in map(line_style, range(27))}) == 27
