import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.report.test_tables import near, read
from tests.report.worked_case import INSTANCES, worked_tasks
from wdnd_hpc.report.comparison import compare
from wdnd_hpc.report.figures.ranks import ranks_chart
from wdnd_hpc.report.ranking import Ranking
from wdnd_hpc.report.statistics import critical_difference, nemenyi_p
from wdnd_hpc.report.summary import findings
from wdnd_hpc.report.tables.ranks import friedman_table, pairs_table


def ranking(costs):
    return Ranking("1 s", pd.DataFrame(costs, columns=list("abcd")[: len(costs[0])], dtype=float))


def test_friedmans_test_agrees_with_scipys_where_there_are_ties():
    costs = np.random.default_rng(1).integers(1, 5, (12, 4)) + np.array([0, 0, 1, 2])
    assert ranking(costs).friedman == pytest.approx(tuple(stats.friedmanchisquare(*costs.T)))


def test_costs_that_differ_only_by_rounding_are_tied():
    tied = ranking([[0.1 + 0.2, 0.3]] * 9)
    assert (tied.mean_ranks.tolist(), tied.friedman) == ([1.5, 1.5], (0, 1))


@pytest.mark.parametrize(("algorithms", "q"), [(2, 1.960), (4, 2.569), (10, 3.164)])
def test_the_critical_difference_agrees_with_the_tabulated_quantiles(algorithms, q):
    difference = critical_difference(14, algorithms)
    assert difference == pytest.approx(q * (algorithms * (algorithms + 1) / (6 * 14)) ** 0.5, rel=1e-3)
    assert nemenyi_p(difference, 14, algorithms) == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("instances", "cliques"), [(2, ["abcd"]), (4, ["abc", "bcd"]), (10, ["ab", "bc", "cd"]), (30, [])]
)
def test_more_instances_tell_more_algorithms_apart(instances, cliques):
    # The mean ranks are 1 to 4, and the critical differences 3.32, 2.35, 1.48 and 0.86.
    assert ["".join(each) for each in ranking([[1, 2, 3, 4]] * instances).cliques] == cliques


def test_the_worked_case():
    comparison = compare(worked_tasks(), INSTANCES)
    # For two algorithms, χ² is (wins − losses)² / instances.
    assert read(friedman_table(comparison), 1) == {
        ("1 s",): near(3, 2, 1 / 3, 0.5637, 1.1316),
        ("9 s",): near(3, 2, 3, 0.083265, 1.1316),
    }
    assert read(pairs_table(comparison), 3)["9 s", "ils+", "ils"] == near(1, 2, 3, 0, 0.083265, 0.25)
    assert "cannot tell the algorithms apart" in findings(comparison)[0]
    axes = ranks_chart(comparison).figure.axes[0]
    assert [text.get_text().strip() for text in axes.texts[:2]] == ["ils+ (1.00)", "ils (2.00)"]
    assert [line.get_xdata().tolist() for line in axes.lines if line.get_linewidth() == 3] == [[1, 2]]
