import numpy as np
import pandas as pd
import pytest

from tests.report.worked_case import A1, A2, INSTANCES, B, worked_tasks
from wdnd_hpc.errors import InputError
from wdnd_hpc.report.comparison import compare
from wdnd_hpc.report.tables.missing import missing_table


def changed(where, **values):
    tasks = worked_tasks()
    tasks.loc[tasks.eval(where), list(values)] = list(values.values())
    return tasks


@pytest.mark.parametrize(
    ("values", "outcome"),
    [
        ({"status": "waiting", "cost": np.nan}, "waiting"),
        ({"status": "partial", "cost": 1.0}, "partly done"),
        ({"status": "failed", "cost": np.nan}, "failed"),
        ({"cost": np.nan}, "no feasible design"),
        ({"engine": "epanet"}, "left out"),
    ],
)
def test_a_seed_that_one_algorithm_lacks_counts_for_neither(values, outcome):
    tasks = changed(f"instance == '{A1}' and limit == '1 s' and seed == 1 and algorithm == 'ils+'", **values)
    comparison = compare(tasks, INSTANCES)
    assert len(comparison.results) == 22
    first = comparison.gains.iloc[0]
    assert (first["seeds"], first["baseline_best"], first["best"]) == (1, 140, 102)
    missing = missing_table(tasks, comparison).frame
    assert set(zip(missing["outcome"], missing["algorithm"], missing["seeds"], strict=True)) == {
        (outcome, "ils+", "1"),
        ("left out", "ils", "1"),
    }


def test_an_algorithm_with_no_cost_does_not_empty_the_comparison():
    tasks = worked_tasks()
    broken = tasks[tasks["algorithm"] == "ils"].assign(algorithm="tabu", status="failed", cost=np.nan)
    comparison = compare(pd.concat([tasks, broken], ignore_index=True), INSTANCES)
    assert (comparison.algorithms, comparison.absent, len(comparison.results)) == (
        ["ils", "ils+"],
        ["tabu"],
        24,
    )


def test_failures_are_listed_before_tasks_that_only_wait():
    tasks = changed(f"instance == '{A2}'", status="waiting", cost=np.nan)
    tasks.loc[tasks["instance"] == B, ["status", "reason"]] = ["failed", "no file"]
    missing = missing_table(tasks, compare(tasks, INSTANCES)).frame
    assert missing["outcome"].tolist() == ["failed"] * 4 + ["waiting"] * 4
    assert missing.iloc[0][["tasks", "seeds", "reason"]].tolist() == [2, "1 to 2", "no file"]


def test_rounding_in_an_average_is_no_win():
    tasks = changed("algorithm == 'ils'", cost=0.1 + 0.2)
    tasks.loc[tasks["algorithm"] == "ils+", "cost"] = 0.3
    assert not compare(tasks, INSTANCES).gains[["improved_best", "improved_average"]].any(axis=None)


def test_the_baseline_joins_the_algorithms_chosen():
    assert compare(worked_tasks(), INSTANCES, "ils+", ["ils"]).algorithms == ["ils+", "ils"]
    assert len(compare(worked_tasks(), INSTANCES, algorithms=["ils+"]).results) == 12


def test_an_unknown_baseline_is_refused():
    with pytest.raises(InputError, match=r"no algorithm 'anneal'. They have ils, ils\+"):
        compare(worked_tasks(), INSTANCES, "anneal")
