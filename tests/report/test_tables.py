"""Each table, read back from its CSV file, against sums done apart from the code."""

import io
import math

import pandas as pd
import pytest

from tests.report.worked_case import A1, A2, INSTANCES, B, worked_tasks
from wdnd_hpc.report.comparison import compare
from wdnd_hpc.report.formats.plain import as_csv
from wdnd_hpc.report.instances import LARGE, SMALL
from wdnd_hpc.report.summary import findings
from wdnd_hpc.report.tables.costs import costs_table, deviation_table, instances_table
from wdnd_hpc.report.tables.gains import gains_table, significance_table
from wdnd_hpc.report.tables.gaps import gaps_table
from wdnd_hpc.report.tables.indicators import indicator_table
from wdnd_hpc.report.tables.overview import overview_tables


@pytest.fixture(scope="module")
def comparison():
    return compare(worked_tasks(), INSTANCES)


def read(table, keys):
    frame = pd.read_csv(io.BytesIO(as_csv(table)))
    frame = frame.fillna(dict.fromkeys(frame.columns[:keys], ""))
    return {tuple(row[:keys]): row[keys:] for row in frame.to_numpy().tolist()}


def near(*values):
    return pytest.approx(list(values), rel=1e-4, nan_ok=True)


def test_the_overview_averages_gains_by_instance_and_counts_strict_wins(comparison):
    small, large = overview_tables(comparison)
    # At 1 s the gains in best cost are 10 and 0 (a tie, so no win), and in average cost 20 and −5.
    assert read(small, 3) == {
        ("ils+", "SYN-MP-1", "1 s"): near(2, 150, 160, 145, 153, 1, 1, 5, 7.5),
        ("ils+", "SYN-MP-1", "9 s"): near(2, 150, 150, 120, 125, 2, 2, 20, 15),
        ("ils+", "Total", ""): near(4, *[math.nan] * 4, 3, 3, 12.5, 11.25),
    }
    assert read(large, 3)["ils+", "Total", ""] == near(2, *[math.nan] * 4, 2, 2, 35, 25)
    assert [cell.text for cell in small.rows[0].cells if cell.bold] == ["145", "153"]


def test_another_baseline_turns_the_gains_round():
    large = overview_tables(compare(worked_tasks(), INSTANCES, baseline="ils+"))[1]
    assert read(large, 3)["ils", B, "1 s"] == near(1, 500, 600, 1000, 1000, 0, 0, -100, -66.667)


def test_gains_have_students_interval(comparison):
    rows = read(gains_table(comparison), 3)
    # At 9 s the gains in average cost are 10, 20 and 10: mean 13.333, standard error 3.333, t(2) = 4.3027.
    assert rows["all", "ils+", "9 s"] == near(3, 100, 20, 20, 20, 100, 13.3333, -1.00884, 27.6755)
    # Two instances: t(1) = 12.706, with standard errors of 5 and 12.5.
    assert rows[SMALL, "ils+", "1 s"] == near(2, 50, 5, -58.531, 68.531, 50, 7.5, -151.33, 166.33)
    assert rows[LARGE, "ils+", "1 s"] == near(1, 100, 50, math.nan, math.nan, 100, 40, math.nan, math.nan)


def test_significance_is_the_exact_signed_rank_test_with_holms_correction(comparison):
    # Of the 8 ways to sign three ranks, 2 are as one-sided as three wins, and 4 as a loss of rank 1.
    assert read(significance_table(comparison), 2) == {
        ("ils+", "1 s"): near(3, 2, 1, 20, 0.5, 0.5),
        ("ils+", "9 s"): near(3, 3, 0, 10, 0.25, 0.5),
    }


def test_deviation_is_from_the_best_of_any_algorithm_at_the_same_limit(comparison):
    table = deviation_table(comparison)
    assert [column.key for column in table.columns[1:3]] == [f"{SMALL}, 1 s", f"{SMALL}, 9 s"]
    # The best found are 90, 200 and 500 at 1 s, and 80, 160 and 400 at 9 s.
    assert read(table, 1) == {
        ("ils",): near((33.333 + 0) / 2, (25 + 25) / 2, 100, 25),
        ("ils+",): near((6.6667 + 5) / 2, (12.5 + 0) / 2, 20, 12.5),
    }
    assert [sum(cell.bold for cell in row.cells) for row in table.rows] == [0, 4]


def test_indicators_are_means_over_the_seeds_and_name_the_engine(comparison):
    rows = read(indicator_table(comparison), 4)
    assert len(rows) == 12
    assert rows[A2, "9 s", "ils+", "native"] == near(15, 1507, 250, 15, 1.5)


def test_costs_and_their_gap_to_the_best_known(comparison):
    rows = read(costs_table(comparison, INSTANCES), 3)
    assert rows[B, "9 s", "ils+"] == near(2, 400, 450, 70.711, 25, 40.625)
    assert rows[A1, "1 s", "ils"] == near(2, 100, 120, 28.284, math.nan, math.nan)


def test_instances_show_the_best_found_and_its_gap():
    rows = read(instances_table(worked_tasks(), INSTANCES), 1)
    assert rows[B,] == near(600, 400, 4, 1, 0.2, 400, 320, 25)
    assert rows[A2,] == near(100, 73, 1, 24, 0.19, 160, math.nan, math.nan)


def test_proven_gaps_are_shares_of_the_cost_on_the_instances_with_a_bound():
    tasks = worked_tasks()
    tasks["lower_bound"] = tasks["instance"].astype(object).map({A1: 72.0, B: 360.0})
    bounded = compare(tasks, INSTANCES)
    # At 9 s, ils+ has best costs of 80 and 400 and averages of 90 and 450; ils has 100 and 500.
    rows = read(gaps_table(bounded), 2)
    assert (rows["9 s", "ils+"], rows["9 s", "ils"]) == (near(2, 10, 20, 20), near(2, 28, 28, 28))
    assert read(costs_table(bounded, INSTANCES), 3)[B, "9 s", "ils+"][-2:] == near(10, 20)
    assert read(instances_table(tasks, INSTANCES), 1)[B,][-2:] == near(360, 10)
    assert findings(bounded)[-1].endswith("20.00% for ils+, 28.00% for ils.")
