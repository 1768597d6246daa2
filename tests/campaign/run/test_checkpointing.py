"""Exact resume, and limits that share a run."""

import re
import shutil
from pathlib import Path

import pytest

from wdnd_hpc.campaign.tasks import Limit
from wdnd_hpc.load import load_problem
from wdnd_hpc.search.algorithms import BUILT_IN, find_algorithm
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.ils.iterated import IteratedLocalSearch
from wdnd_hpc.search.run import Run

OFTEN = ("--checkpoint-every", 1e-9)
ONE_SEED = ("--seeds", 1)


def test_each_task_is_what_a_run_of_its_own_would_give(bench):
    assert bench.sweep() == 0
    rows = bench.rows()
    assert len(rows) == 4
    for row in rows:
        with Run(load_problem("town.inp"), find_algorithm("ils+"), int(row["seed"])) as run:
            run.advance(Budget(max_tests=int(row["max_tests"])))
            expected = run.result()
        for field in (
            "cost",
            "feasible",
            "engine",
            "iterations",
            "tested",
            "hydraulic_solves",
            "feasibility_rate",
        ):
            assert row[field] == str(getattr(expected, field))


@pytest.mark.parametrize("engine", ["native", "epanet"])
@pytest.mark.parametrize("algorithm", BUILT_IN)
def test_a_run_that_is_stopped_again_and_again_ends_as_an_unbroken_one(bench, stop_after, algorithm, engine):
    campaign = (*ONE_SEED, "--algorithms", algorithm, "--engine", engine)
    expected = bench.unbroken(*campaign)
    for checkpoints in (1, 4, 3):
        stop_after(checkpoints)
        assert bench.sweep(*campaign, *OFTEN) == 75
        assert "Run the same command again" in bench.err
    assert bench.statuses()[-1] == "partial"
    assert bench.sweep(*campaign) == 0
    assert bench.outcome() == expected


def test_a_longer_limit_goes_on_from_the_shorter(bench):
    expected = bench.unbroken()
    bench.sweep("--max-tests", 100)
    first = bench.stored().summary.results[Limit(max_tests=100)]
    bench.sweep()
    summary = bench.stored().summary
    assert summary.results[Limit(max_tests=100)] == first  # the same seconds too, so it was not run again
    assert summary.checkpoints_saved == 2
    assert bench.outcome() == expected


def test_a_limit_that_the_run_has_passed_is_replayed_and_the_furthest_state_is_kept(bench, stop_after):
    expected = bench.unbroken(*ONE_SEED, "--max-tests", 3, 100, 400)
    bench.sweep(*ONE_SEED, "--max-tests", 400)
    furthest = bench.stored().summary.latest
    stop_after(5)
    assert bench.sweep(*ONE_SEED, "--max-tests", 100, *OFTEN) == 75
    assert set(bench.stored().checkpoints) == {"state", "replay"}
    assert bench.statuses() == ["waiting", "done"]
    assert bench.sweep(*ONE_SEED, "--max-tests", 3, 100) == 0  # the replay has itself passed 3
    assert bench.outcome() == expected
    assert set(bench.stored().checkpoints) == {"state"}
    assert bench.stored().summary.latest == furthest


def test_time_that_was_saved_counts_towards_a_time_limit(bench, stop_after):
    limits = (*ONE_SEED, "--time-limits", 0.05, 0.2)
    stop_after(1)
    assert bench.sweep(*limits) == 75
    before = bench.stored().summary
    assert bench.sweep(*limits) == 0
    after = bench.stored().summary
    assert after.results[Limit(0.05)] == before.results[Limit(0.05)]
    assert after.results[Limit(0.2)].cpu_seconds >= 0.2
    assert after.trace[0].tolist() == before.trace[0].tolist()


def test_both_kinds_of_limit_share_a_run(bench):
    expected = bench.unbroken(*ONE_SEED)
    assert bench.sweep(*ONE_SEED, "--time-limits", 0.001, "--max-tests", 100, 400) == 0
    outcome = bench.outcome()
    counted = [key for key in expected if isinstance(key[1], Limit)]
    assert [outcome[key] for key in counted] == [expected[key] for key in counted]
    assert bench.statuses() == ["done"] * 3


def test_the_state_of_another_version_is_not_resumed_unasked(bench, monkeypatch):
    expected = bench.unbroken(*ONE_SEED)
    bench.sweep(*ONE_SEED, "--max-tests", 100)
    monkeypatch.setattr(IteratedLocalSearch, "state_version", 99, raising=False)
    monkeypatch.setattr(IteratedLocalSearch, "restore", lambda *_: pytest.fail("it was resumed"))
    assert bench.sweep(*ONE_SEED) == 1
    assert "another version of the code" in bench.err
    assert bench.statuses() == ["done", "failed"]
    assert bench.sweep(*ONE_SEED, "--retry-failed") == 0
    assert bench.outcome() == expected


def test_the_manuals_own_algorithm_resumes_exactly(bench, stop_after):
    manual = (Path(__file__).parents[3] / "docs" / "own-algorithm.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(python|toml)\n(.*?)```", manual, re.DOTALL))
    study = bench.home / "study"
    study.mkdir()
    shutil.copy("town.inp", study)
    bench.write(blocks["python"], "study/my_search.py")
    bench.write(blocks["toml"], "study/campaign.toml")
    expected = bench.unbroken("study/campaign.toml")
    for _ in range(6):
        stop_after(7)
        assert bench.sweep("study/campaign.toml", *OFTEN) == 75
    assert bench.finish(bench.start("study/campaign.toml", workers=1)) == 0, bench.err
    assert bench.outcome("study/results") == expected
    figures = {(row["algorithm"], row["feasible_tested"]) for row in bench.rows("study/results")}
    by_name = {name: {count for each, count in figures if each == name} for name, _ in figures}
    assert by_name["long-tabu"] != by_name["my_search:Tabu"]  # the parameter arrived
