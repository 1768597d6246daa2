"""Real sweeps: each test runs under local processes and under mpirun."""

import os
import random
import shutil
import signal
from pathlib import Path

import pytest

from analysis import kill_trial
from tests.campaign.bench import CAMPAIGN, wait_until
from wdnd_hpc.campaign.supervisor import MOST_DEATHS

both_transports = pytest.mark.parametrize("mpi", [False, True], ids=["local", "mpirun"])
ENDLESS = """
instances = ["town.inp"]
algorithms = ["loud"]
seeds = 3
max_tests = [100, 1_000_000_000_000]
checkpoint_every = 3600
variants.loud = { algorithm = "unruly:Faulty", fault = "announce", after = 150 }
"""


def start_searching(bench, workers=1, mpi=False):
    """A sweep whose workers have saved 100 tests and made more, which they will not save unless told to."""
    bench.write(ENDLESS)
    sweep = bench.start(workers=workers, mpi=mpi)
    wait_until(lambda: len(list(Path().glob("announced-*"))) == workers or sweep.poll() is not None)
    return sweep


def saved_tests(bench):
    return [int(row["tested"]) for row in bench.rows() if row["status"] == "partial"]


@both_transports
def test_a_task_that_kills_its_process_is_given_up_while_the_rest_finish(bench, mpi):
    expected = bench.unbroken()
    bench.write(CAMPAIGN + '[variants.fatal]\nalgorithm = "unruly:Faulty"\nfault = "crash"\nafter = 0\n')
    sweep = bench.start("--algorithms", "fatal", "ils+", "--seeds", 1, workers=1, mpi=mpi)
    assert bench.finish(sweep) == 1, bench.err
    assert len(Path("crashes").read_text()) == MOST_DEATHS
    bench.run("status")
    assert "Its worker died 3 times in a row (signal 9" in bench.out
    assert bench.statuses() == ["failed", "failed", "done", "done"]
    assert bench.outcome().items() <= expected.items()


@both_transports
def test_sigusr1_has_every_run_saved_and_readers_work_meanwhile(bench, mpi):
    sweep = start_searching(bench, workers=2, mpi=mpi)
    assert saved_tests(bench) == [100, 100]
    sweep.send_signal(signal.SIGUSR1)
    assert bench.finish(sweep) == 75, bench.err
    assert bench.err.count("Stopped by SIGUSR1") == 1
    assert min(saved_tests(bench)) > 150
    assert not any((bench.results / "claims").iterdir())


@pytest.mark.parametrize(("number", "cause"), [(signal.SIGTERM, "SIGTERM"), (signal.SIGINT, "Ctrl-C")])
def test_a_signal_to_every_process_has_the_run_saved(bench, number, cause):
    sweep = start_searching(bench)
    os.killpg(sweep.pid, number)
    assert bench.finish(sweep) == 75, bench.err
    assert f"Stopped by {cause}" in bench.err
    assert "Traceback" not in bench.err
    assert min(saved_tests(bench)) > 150


def test_the_wall_time_has_the_run_saved(bench):
    bench.sweep("--seeds", 1)  # so that nothing is left to load or compile
    assert bench.sweep("--seeds", 1, "--time-limits", 3600, "--wall-time", 4) == 75
    assert "Stopped by the wall time" in bench.err
    assert bench.stored().summary.latest.tested > 400


@both_transports
def test_no_worker_outlives_a_killed_sweep_or_blocks_the_next(bench, mpi):
    sweep = start_searching(bench, mpi=mpi)
    sweep.kill()
    wait_until(lambda: not kill_trial.processes_of(sweep))
    assert any((bench.results / "claims").iterdir())
    assert bench.sweep("--max-tests", 200) == 0
    assert "Another sweep" not in bench.err


def test_two_sweeps_at_once_do_each_run_once(bench):
    campaign = ("--seeds", 24, "--max-tests", 100, 2000)
    expected = bench.unbroken(*campaign)
    sweeps = [bench.start(*campaign, workers=1, mpi=mpi) for mpi in (False, True)]
    assert [bench.finish(sweep) for sweep in sweeps] == [0, 0], bench.err
    assert bench.outcome() == expected
    assert {bench.stored(seed).summary.checkpoints_saved for seed in range(1, 25)} == {2}


@both_transports
def test_a_sweep_killed_at_random_moments_ends_as_an_unbroken_one(bench, mpi):
    if mpi and not shutil.which("mpirun"):
        pytest.skip("mpirun is not installed")
    counts = kill_trial.trial(
        ["--max-tests", 500, 30_000], bench.home, kill_trial.MOMENTS, random.Random(1), mpi
    )
    assert counts["kills"] == 3
    assert counts["campaigns compared"] >= 1


def test_the_reference_networks_are_sized_on_the_native_engine_under_mpirun(bench, shared):
    instances = [shared / "networks" / pattern for pattern in ("*.toml", "kl.inp", "day-*.inp")]
    sweep = bench.start("--instances", *instances, "--seeds", 1, "--max-tests", 5000, mpi=True)
    assert bench.finish(sweep) == 0, bench.err
    rows = bench.rows()
    assert [(row["status"], row["engine"], row["feasible"]) for row in rows] == [
        ("done", "native", "True")
    ] * 11


def test_bad_input_under_mpirun_is_reported_once(bench):
    assert bench.finish(bench.start("--algorithms", "ils++", mpi=True)) == 2
    assert bench.err.count("There is no algorithm") == 1
