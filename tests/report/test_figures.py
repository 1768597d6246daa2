"""What the figures plot, against the worked case."""

import numpy as np
import pandas as pd
import pytest

from tests.report.worked_case import INSTANCES, worked_tasks
from wdnd_hpc.report.comparison import compare
from wdnd_hpc.report.figures.boxplots import boxplot_charts
from wdnd_hpc.report.figures.chart import line_style
from wdnd_hpc.report.figures.profiles import profiles_chart
from wdnd_hpc.report.figures.progress import SECONDS, mean_excess


def test_a_profile_rises_by_one_instance_at_each_shortfall():
    baseline = profiles_chart(compare(worked_tasks(), INSTANCES)).figure.axes[0].lines[0]
    # At 1 s, ils averages 120, 200 and 1000, where the lowest averages are 96, 200 and 600.
    expected = [[0, 100 / 3], [25, 200 / 3], [200 / 3, 100]]
    assert baseline.get_xydata()[1:-1] == pytest.approx(np.array(expected))


def test_a_box_spans_the_quartiles():
    (chart,) = boxplot_charts(compare(worked_tasks(), INSTANCES))
    box = chart.figure.axes[0].collections[0].get_paths()[0]
    assert set(box.vertices[:, 1]) == {110, 130}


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
