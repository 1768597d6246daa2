import re
import subprocess
import sys
from pathlib import Path

import pytest

import wdnd_hpc
from tests.samples import INPUTS

TOWN = INPUTS / "clean.inp"


def test_importing_the_package_imports_nothing_heavy():
    code = "import sys, wdnd_hpc; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_every_public_name_is_there_and_no_other():
    assert all(getattr(wdnd_hpc, name) for name in wdnd_hpc.__all__)
    assert not hasattr(wdnd_hpc, "solve_problem")


def test_the_example_in_the_manual_runs_from_a_wntr_model(tmp_path, monkeypatch):
    manual = (Path(__file__).parents[1] / "docs" / "python.md").read_text()
    example, names = re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], {}
    monkeypatch.chdir(tmp_path)
    exec(example, names)

    assert names["verdict"].feasible
    assert names["pressure"].min().min() == pytest.approx(names["result"].min_pressure_m, abs=0.01)


def test_on_progress_can_end_a_search():
    seen = []

    def enough(progress):
        seen.append(progress)
        return progress.tested >= 100

    result = wdnd_hpc.solve(TOWN, algorithm="ils+", max_tests=10**9, on_progress=enough)
    assert (result.tested, result.cost) == (seen[-1].tested, seen[-1].cost)
    assert 100 <= result.tested <= 128


def test_a_whole_number_may_be_a_float():
    assert wdnd_hpc.solve(TOWN, algorithm="ils+", engine="epanet", max_tests=1e2, seed=2.0).tested == 100
    with pytest.raises(wdnd_hpc.InputError, match="whole number"):
        wdnd_hpc.solve(TOWN, max_tests=2.5)


def test_check_takes_diameters_by_pipe():
    verdict = wdnd_hpc.check(TOWN, {"P1": 200, "P2": 200, "P3": 200, "P4": 150, "P5": 150})
    assert verdict.cost == 1300 * 116 + 800 * 61
    assert [(each.kind, each.id) for each in verdict.violations] == [("max_velocity", "P1")]
    with pytest.raises(wdnd_hpc.InputError, match="no pipe 'P6'"):
        wdnd_hpc.check(TOWN, {"P6": 200})


def test_a_result_is_refused_for_another_problem(tmp_path):
    result = wdnd_hpc.solve(TOWN, algorithm="ils+", max_tests=50)
    with pytest.raises(wdnd_hpc.InputError, match="other pipes"):
        wdnd_hpc.write_inp(wdnd_hpc.load_problem(TOWN, fixed_pipes=["P1"]), result, tmp_path / "sized.inp")
