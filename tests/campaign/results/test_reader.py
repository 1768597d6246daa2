import io
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from wdnd_hpc.campaign.results.reader import Results, load_results

FIELDS = {
    *("instance", "algorithm", "seed", "time_limit", "max_tests", "status", "engine"),
    *("cost", "feasible", "min_pressure_m", "max_velocity_m_s", "cpu_seconds", "wall_seconds"),
    *("iterations", "tested", "feasible_tested", "feasibility_rate", "hydraulic_solves"),
    *("flag", "stored_cost"),
}


def test_the_frame_and_the_export_agree_on_an_unfinished_campaign(bench, stop_after):
    stop_after(1)
    bench.sweep()
    frame = load_results("results")
    assert set(frame.columns) == FIELDS
    assert list(frame.status) == ["done", "partial", "waiting", "waiting"]
    assert list(frame.cost.isna()) == [False, False, True, True]
    bench.run("export")
    exported = pd.read_csv(io.StringIO(bench.out), dtype=frame.dtypes.to_dict())
    pd.testing.assert_frame_equal(
        exported.drop(columns=["engine", "flag"]), frame.drop(columns=["engine", "flag"])
    )
    assert exported.flag.isna().all()
    assert frame.flag.isna().all()


def test_status_counts_only_unsaved_time_as_left(bench, stop_after):
    stop_after(1)
    bench.sweep("--time-limits", 0.01, 5400)
    assert bench.run("status") == 0
    assert bench.out == "4 tasks: 1 done, 1 partly done, 2 waiting, 0 failed.\nLeft: 3.00 CPU hours.\n"


def test_the_exported_design_is_the_cheapest_and_passes_check(bench):
    bench.sweep("--seeds", 4, "--max-tests", 15, 30)
    costs = [float(row["cost"]) for row in bench.rows()]
    assert len(set(costs)) > 1
    bench.run("export", "--designs", "best")
    assert bench.run("check", "best/town.inp", "--json") == 0
    assert json.loads(bench.out)["cost"] == pytest.approx(min(costs))


def test_exported_designs_never_replace_the_network(bench):
    bench.sweep()
    before = Path("town.inp").read_bytes()
    assert bench.run("export", "--designs", ".") == 2
    assert Path("town.inp").read_bytes() == before


def test_odd_names_stay_apart_and_stay_text(bench):
    shutil.copy("town.inp", "=城 镇.inp")
    names = ["../up", "Wide", "wide", "a:b"]
    variants = [f'"{name}"={{algorithm="ils"}}' for name in names]
    assert bench.sweep("--instances", "=*", "--algorithms", *names, "--variants", *variants) == 0
    assert len({str(path).lower() for path in bench.run_files()}) == 8
    assert {row["instance"] for row in bench.rows()} == {"'=城 镇"}
    assert set(load_results("results").algorithm) == set(names)
    assert Results("results").problem("=城 镇").name == "=城 镇"


@pytest.mark.parametrize("command", ["status", "export"])
def test_a_folder_without_results_is_refused(bench, command):
    assert bench.run(command, ".") == 2
    assert "is not a results folder" in bench.err


def test_a_folder_that_has_lost_its_marker_is_still_read_and_still_guarded(bench):
    bench.sweep()
    marker = bench.results / "format.json"
    marker.unlink()
    assert bench.statuses() == ["done"] * 4
    assert bench.sweep("--engine", "epanet") == 2
    assert bench.sweep() == 0
    assert marker.is_file()


def test_exported_designs_replace_earlier_ones_but_not_a_network_edited_since(bench):
    bench.sweep("--max-tests", 20)
    assert bench.run("export", "--designs", "best") == 0
    earlier = Path("best/town.inp").read_bytes()
    bench.sweep()
    assert bench.run("export", "--designs", "best") == 0
    assert Path("best/town.inp").read_bytes() != earlier

    for edited in (b"; my notes\n" + Path("town.inp").read_bytes(), b"no network at all"):
        Path("town.inp").write_bytes(edited)
        assert bench.run("export", "--designs", ".") == 2
        assert Path("town.inp").read_bytes() == edited
