import shutil
from pathlib import Path

from analysis.kill_trial import BRIEF
from tests.campaign.bench import HERE
from wdnd_hpc import load_problem, load_results
from wdnd_hpc.bound.run import BoundRun
from wdnd_hpc.campaign.store.run_file import read_run
from wdnd_hpc.search.budget import Budget

BOUND = Path("results/bounds/town/seed-0.h5")


def test_a_bound_is_one_more_run_which_resumes_and_grows(bench, stop_after):
    stop_after(2)
    assert bench.sweep("--bound-time", 0.1, "--checkpoint-every", 1e-6) == 75
    bench.run("status")
    assert "5 tasks: 0 done, 1 partly done" in bench.out
    bounds = [load_results("results").lower_bound.max()]
    for seconds in (0.1, 0.2, 0.05):
        assert bench.sweep("--bound-time", seconds) == 0, bench.err
        frame = load_results("results")
        assert (len(frame), frame.lower_bound.nunique()) == (4, 1)
        bounds.append(frame.lower_bound[0])
    assert bounds == sorted(bounds)
    assert 0 < bounds[0] < bounds[-1] <= frame.cost.min()
    unbroken = BoundRun(load_problem("town.inp"))
    unbroken.advance(Budget(max_tests=read_run(BOUND).summary.latest.iterations))
    assert unbroken.lower_bound == bounds[-1]


def test_a_bound_is_never_shown_for_another_problem(bench):
    assert bench.sweep("--bound-time", 0.01) == 0
    shutil.rmtree("results/runs/town")
    bench.write('network = "town.inp"\nmin_pressure = 5\n', "town.toml")
    assert bench.sweep("--instances", "town.toml") == 2
    assert "(bounds/town)" in bench.err


def test_briefs_and_tanks_are_stored_resumed_bounded_and_exported(bench, stop_after):
    bench.write(BRIEF, "brief.toml")
    asked = ("--instances", "brief.toml", HERE / "tank.inp", "--seeds", 1, "--bound-time", 0.02)
    expected = bench.unbroken(*asked)
    stop_after(3)
    assert bench.sweep(*asked) == 75
    assert bench.sweep(*asked) == 0
    assert bench.outcome() == expected
    frame = load_results("results")
    assert (frame.lower_bound <= frame.cost).all()
    for _ in range(2):
        assert bench.run("export", "--designs", "best") == 0, bench.err
    assert bench.run("check", "best/tank.inp") == 0
