"""The index saves reading the run files, which stay the truth."""

import os
import shutil
from pathlib import Path

import pytest

from wdnd_hpc.campaign.results import stock
from wdnd_hpc.campaign.results.reader import Results
from wdnd_hpc.campaign.store.run_file import read_summary
from wdnd_hpc.errors import InputError

INDEX = Path("results/index/runs/town/ils+.index")


@pytest.fixture
def opened(bench, monkeypatch):
    """The names of the run files that inventories read, after a sweep of four seeds."""
    names = []
    monkeypatch.setattr(stock, "FEWEST_INDEXED", 3)
    monkeypatch.setattr(stock, "read_summary", lambda path: names.append(path.stem) or read_summary(path))
    assert bench.sweep("--seeds", 4) == 0
    return names


def spoil(path):
    """One byte, in place, with the file's times put back."""
    before, data = path.stat(), bytearray(path.read_bytes())
    data[-1] ^= 1
    path.write_bytes(data)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_readers_and_restarts_open_no_run_file_and_see_the_same(bench, opened):
    rows = bench.rows()
    assert bench.run("status") == bench.sweep("--seeds", 4) == 0
    assert not opened
    for key, run in Results("results").runs.items():
        assert repr(run) == repr(read_summary(bench.run_file(key.seed)))
    shutil.rmtree("results/index")
    assert bench.rows() == rows
    assert len(opened) == 4


@pytest.mark.parametrize("harm", [Path.unlink, spoil, lambda path: os.truncate(path, 40)])
def test_an_index_that_is_lost_or_damaged_is_made_again(bench, opened, harm):
    rows = bench.rows()
    harm(INDEX)
    assert bench.rows() == bench.rows() == rows
    assert len(opened) == 4


def test_a_stale_index_gives_way_to_the_files(bench, opened):
    old = INDEX.read_bytes()
    assert bench.sweep("--seeds", 1, "--max-tests", 600) == 0
    bench.run_file(4).unlink()
    INDEX.write_bytes(old)
    assert [(row["seed"], row["status"]) for row in bench.rows()] == [(seed, "done") for seed in "1112233"]
    assert opened == ["seed-1"]


def test_a_damaged_run_file_is_found_and_run_again(bench, opened):
    expected = bench.outcome()
    spoil(bench.run_file(2))
    bench.run("status")
    assert "6 done" in bench.out
    assert "seed-2.h5" in bench.out
    assert bench.sweep("--seeds", 4) == 0
    assert bench.outcome() == expected


@pytest.mark.parametrize("finder", ["verify", "reader"])
def test_damage_that_the_file_system_does_not_show_is_found_on_reading(bench, opened, monkeypatch, finder):
    spoil(bench.run_file(2))
    monkeypatch.setattr(stock.Stock, "_is_current", lambda *_: True)
    assert not Results("results").damaged
    if finder == "verify":
        bench.run("status", "--verify")
        assert "seed-2.h5" in bench.out
    else:
        with pytest.raises(InputError, match=r"seed-2\.h5 is damaged"):
            _ = Results("results").runs
    assert len(Results("results").damaged) == 1


def test_a_shard_reads_its_own_runs_and_still_refuses_a_change(bench, opened):
    INDEX.unlink()
    assert bench.sweep("--seeds", 4, "--shard", "1/4", "--dry-run") == 0
    assert "seed-2" in opened
    assert len(opened) <= 2
    assert not INDEX.exists()
    assert bench.sweep("--seeds", 9, "--shard", "8/9", "--engine", "epanet") == 2


def test_a_folder_that_takes_no_index_is_read_without(bench, opened):
    shutil.rmtree("results/index")
    Path("results/index").touch()
    assert bench.statuses() == ["done"] * 8
