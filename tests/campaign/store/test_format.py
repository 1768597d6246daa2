"""The stored format is a promise."""

import csv
import json
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wdnd_hpc.campaign.results.reader import Results
from wdnd_hpc.campaign.store.folder import FORMAT_VERSION, file_name
from wdnd_hpc.campaign.store.run_file import Checkpoint, encode_run, read_run
from wdnd_hpc.campaign.store.sealed import DamagedFileError
from wdnd_hpc.campaign.tasks import Limit, RunKey

HERE = Path(__file__).parent
RUN_FILE = HERE / f"format-{FORMAT_VERSION}" / "runs" / "town" / "ils+" / "seed-1.h5"
every_version = pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))


@every_version
def test_the_results_of_every_format_version_are_read(bench, version):
    folder = HERE / f"format-{version}"
    expected = list(csv.DictReader((folder / "export.csv").read_text().splitlines()))
    rows = bench.rows(folder)
    assert [{name: row[name] for name in expected[0]} for row in rows] == expected
    results = Results(folder)
    cheapest = min(float(row["cost"]) for row in expected if row["cost"])
    assert results.problem("town").cost(results.best_design("town")) == cheapest
    assert results.runs[RunKey("town", "ils+", 1)].trace[-1, 2] == cheapest


@every_version
def test_the_campaign_of_every_format_version_can_grow(bench, version):
    shutil.copytree(HERE / f"format-{version}", bench.results)
    before = bench.stored().summary.results
    assert bench.sweep("--engine", "epanet", "--max-tests", 600, "--retry-failed") == 0, bench.err
    after = bench.stored().summary.results
    assert before.items() < after.items()
    assert after[Limit(max_tests=600)].cost <= after[Limit(max_tests=400)].cost


@every_version
@pytest.mark.parametrize("engine", ["native", "epanet"])
def test_the_built_in_searches_go_on_from_the_checkpoints_of_every_version(bench, version, engine):
    shutil.copytree(HERE / f"checkpoints-{version}" / engine, bench.results)
    flags = ["--algorithms", "anneal", "ils+", "--seeds", 1, "--engine", engine, "--max-tests", 600]
    assert bench.sweep(*flags) == 0, bench.err
    runs = Results(bench.results).runs
    assert len(runs) == 2
    for run in runs.values():
        before, after = run.results[Limit(max_tests=400)], run.results[Limit(max_tests=600)]
        assert after.tested == 600
        assert after.cost <= before.cost


def test_the_manuals_example_reads_a_run_with_h5py_alone(bench):
    bench.sweep()
    manual = (HERE.parents[2] / "docs" / "results-format.md").read_text(encoding="utf-8")
    example, found = re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], {}
    exec(example.replace("instances/results/runs/SYN-MP-2-1~08284da914", "results/runs/town"), found)
    assert found["identity"]["parameters"]["alpha"] == 0.05
    assert found["costs"].tolist() == [float(row["cost"]) for row in bench.rows()[:2]]
    assert found["pool"].shape[1] == found["best"].size == 10


def test_a_newer_run_file_or_folder_is_refused_and_left_alone(bench):
    bench.sweep()
    with h5py.File(bench.run_file(), "r+") as file:
        file.attrs["format_version"] = FORMAT_VERSION + 1
    before = bench.run_files()
    for command in ("sweep", "status", "export"):
        assert bench.run(command) == 2
        assert "from a newer wdnd-hpc" in bench.err
    assert bench.run_files() == before
    bench.run_file().unlink()
    bench.write(json.dumps({"format_version": FORMAT_VERSION + 1}), "results/format.json")
    assert bench.sweep() == 2
    assert "from a newer wdnd-hpc" in bench.err


def test_a_state_comes_back_with_its_shapes_and_types(tmp_path):
    state = {
        "scalar": np.array(3),
        "a/empty": np.zeros((0, 4), dtype=np.int16),
        "a/b/flags": np.array([True, False]),
        "words": np.array([2**64 - 1], dtype=np.uint64),
        "strided": np.arange(6.0).reshape(2, 3).T,
    }
    run = read_run(RUN_FILE)
    run.checkpoints["state"] = Checkpoint(state, "any")
    (tmp_path / "run.h5").write_bytes(encode_run(run, len(run.best)))
    restored = read_run(tmp_path / "run.h5").checkpoints["state"].state
    assert restored.keys() == state.keys()
    for name, values in state.items():
        np.testing.assert_array_equal(restored[name], values, strict=True)


@settings(max_examples=300)
@given(place=st.integers(0, 3000) | st.integers(0, RUN_FILE.stat().st_size - 1), bits=st.integers(1, 255))
def test_any_changed_byte_is_noticed(tmp_path, place, bits):
    data = bytearray(RUN_FILE.read_bytes())
    data[place] ^= bits
    (tmp_path / "run.h5").write_bytes(data)
    with pytest.raises(DamagedFileError):
        read_run(tmp_path / "run.h5")


@given(st.text(min_size=1))
def test_a_name_becomes_one_short_plain_path_component_of_its_own(name):
    assert re.fullmatch(r"[\w+][\w.+~-]{0,59}", file_name(name), re.ASCII)
    for other in {name.upper(), name.lower(), f"{name}.", file_name(name)} - {name}:
        assert file_name(other).lower() != file_name(name).lower()
