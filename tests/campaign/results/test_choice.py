import json
from pathlib import Path

import pytest

from analysis.kill_trial import BRIEF


def test_the_design_of_any_task_can_be_exported(bench):
    assert bench.sweep("--max-tests", 20, 400) == 0
    rows = bench.rows()
    assert len({row["cost"] for row in rows}) > 1
    for row in rows:
        chosen = ("--instance", "town", "--algorithm", "ils+", "--seed", row["seed"])
        assert bench.run("export", *chosen, "--max-tests", row["max_tests"], "--designs", "chosen") == 0
        assert len(bench.out.splitlines()) == 2
        assert bench.run("check", "chosen/town.inp", "--json") == 0
        assert json.loads(bench.out)["cost"] == pytest.approx(float(row["cost"]))


def test_a_choice_that_matches_no_task_is_refused(bench):
    assert bench.sweep("--seeds", 1) == 0
    assert bench.run("export", "--algorithm", "ils", "--seed", 1) == 2
    assert "no task with algorithm 'ils' and seed 1" in bench.err
    assert not bench.out


def test_one_design_of_a_brief_replaces_another(bench):
    bench.write(BRIEF, "brief.toml")
    assert bench.sweep("--instances", "brief.toml", "--seeds", 1, "--max-tests", 1, 400) == 0
    written = set()
    for tests in (1, 400, 1):
        assert bench.run("export", "--max-tests", tests, "--designs", "chosen") == 0, bench.err
        written.add(Path("chosen/brief.inp").read_text())
    assert len(written) == 2
