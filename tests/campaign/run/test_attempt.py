"""Faults stay local."""

import errno
import os
import shutil
from contextlib import closing
from pathlib import Path

import pytest

from tests.campaign.bench import CAMPAIGN
from wdnd_hpc.campaign.run import attempt
from wdnd_hpc.campaign.store.claim import Claim
from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.tasks import RunKey
from wdnd_hpc.errors import InputWarning


def with_fault(fault):
    variant = f'[variants.odd]\nalgorithm = "unruly:Faulty"\nfault = "{fault}"\n'
    return CAMPAIGN.replace('["ils+"]', '["odd", "ils+"]') + variant


@pytest.mark.parametrize(
    ("fault", "reason"), [("raise", "ZeroDivisionError: the pool is empty"), ("exit", "SystemExit: 0")]
)
def test_a_task_that_raises_fails_alone_until_it_is_retried(bench, fault, reason):
    bench.write(with_fault(fault))
    assert bench.sweep() == 1
    assert "Traceback" not in bench.err
    assert "results/runs/town/odd/seed-1.failed.json" in bench.err
    assert bench.statuses() == ["done"] * 4 + ["done", "failed"] * 2
    bench.run("status")
    assert f"Failed, 2 tasks (town, odd, seed 1; town, odd, seed 2):\n  {reason}" in bench.out
    assert "unruly.py" in Path("results/runs/town/odd/seed-1.failed.json").read_text()
    Path("mended").touch()
    assert bench.sweep() == 1
    assert "--retry-failed" in bench.err
    assert bench.sweep("--retry-failed") == 0
    assert bench.statuses() == ["done"] * 8


def test_a_failure_under_other_parameters_is_forgotten(bench):
    bench.write(with_fault("raise") + "after = 0\n")
    assert bench.sweep() == 1
    bench.write(with_fault("raise") + "after = 1000\n")
    assert bench.sweep() == 0


def test_a_state_that_would_need_pickling_fails_its_task(bench):
    assert bench.sweep("--algorithms", "unruly:Unsavable") == 1
    assert "'search/moves' holds object" in bench.err


def test_an_unreadable_instance_is_found_by_a_dry_run_and_fails_alone(bench):
    bench.write("[OPTIONS]\nUnits CMH\n[JUNCTIONS]\nA twelve\n", "broken.inp")
    assert bench.sweep("--instances", "*.inp", "--dry-run") == 1
    assert "broken.inp" in bench.out
    assert bench.sweep("--instances", "*.inp") == 1
    assert bench.statuses() == ["failed"] * 4 + ["done"] * 4
    bench.run("status")
    assert "broken.inp" in bench.out
    shutil.copy("town.inp", "broken.inp")
    assert bench.sweep("--instances", "*.inp") == 0


def test_a_problem_with_no_feasible_design_is_done_and_says_why(bench):
    bench.write('network = "town.inp"\nmin_pressure = 40\n', "high.toml")
    assert bench.sweep("--instances", "high.toml", "--seeds", 1, "--max-tests", 50) == 1
    assert "No feasible design, 1 task" in bench.err
    assert "junction" in bench.err.lower()
    assert [(row["status"], row["feasible"], row["cost"]) for row in bench.rows()] == [("done", "False", "")]
    assert bench.run("export", "--designs", "best") == 0
    assert not any(Path("best").iterdir())


def flip_a_bit(data):
    return data[:-9] + bytes([data[-9] ^ 1]) + data[-8:]


@pytest.mark.parametrize("damage", [flip_a_bit, lambda data: data[:3000], lambda data: b"", "another run"])
def test_a_damaged_file_is_reported_set_aside_and_made_again(bench, damage):
    bench.sweep()
    expected, path = bench.outcome(), bench.run_file()
    spoilt = damage(path.read_bytes()) if callable(damage) else bench.run_file(seed=2).read_bytes()
    path.write_bytes(spoilt)
    assert bench.statuses() == ["waiting", "waiting", "done", "done"]
    assert "seed-1.h5 is damaged" in bench.err
    assert bench.sweep() == 0
    assert "seed-1.h5 is damaged" in bench.err
    assert bench.outcome() == expected
    (aside,) = (bench.results / "damaged").iterdir()
    assert aside.read_bytes() == spoilt
    bench.run("status")
    assert aside.name in bench.out


def test_damaged_records_and_copies_are_renewed(bench):
    expected = bench.unbroken()
    bench.sweep("--max-tests", 100)
    for path in [*bench.results.rglob("*.json"), *bench.results.rglob("network.inp")]:
        path.write_text("{")
    assert bench.statuses() == ["done"] * 2
    with pytest.warns(InputWarning, match="copy of town was damaged"):
        assert bench.sweep() == 0
    assert bench.outcome() == expected


def test_a_full_disk_leaves_the_last_checkpoint_and_no_failure(bench, monkeypatch):
    expected = bench.unbroken()
    bench.sweep("--max-tests", 100)
    before, write = bench.run_files(), attempt.write_atomically

    def no_room(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def write_to_a_full_disk(path, data):
        with monkeypatch.context() as full:
            full.setattr(os, "fsync", no_room)
            write(path, data)

    with monkeypatch.context() as patch:
        patch.setattr(attempt, "write_atomically", write_to_a_full_disk)
        assert bench.sweep() == 1
    assert "The disk is full" in bench.err
    assert bench.run_files() == before
    assert bench.statuses() == ["done", "partial"] * 2
    assert bench.sweep() == 0
    assert bench.outcome() == expected


def test_a_run_that_cannot_be_written_does_not_stop_the_others(bench):
    bench.run_file().mkdir(parents=True)
    assert bench.sweep() == 1
    assert "seed-1.h5" in bench.err
    assert bench.run_file(seed=2).is_file()


def test_a_claimed_run_is_left_alone_until_its_claim_ends(bench):
    with closing(Claim(ResultsFolder(bench.results).claim(RunKey("town", "ils+", 1)))) as claim:
        assert claim.take()
        assert bench.sweep("--wall-time", 1) == 75
        assert not bench.run_file().exists()
    assert bench.sweep() == 0


def test_a_worker_that_has_lost_its_claim_writes_nothing_under_it(bench, monkeypatch):
    def lose(claim):
        bench.stop.request("the test")
        return False

    monkeypatch.setattr(Claim, "renew", lose)
    assert bench.sweep() == 75
    assert not bench.run_files()
