"""The benchmark scripts, run where the reference networks are not."""

import subprocess
import sys
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[1] / "analysis/benchmarks"


@pytest.mark.parametrize(
    ("script", "folder", "message"),
    [("anneal_costs", "none", "there is no folder"), ("epanet_baseline", ".", "lacks day-100.inp")],
)
def test_missing_networks_are_named(tmp_path, script, folder, message):
    command = [sys.executable, BENCHMARKS / f"{script}.py", "--networks", tmp_path / folder]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert ran.returncode == 2
    assert message in ran.stderr
    assert "docs/networks.md" in ran.stderr.splitlines()[-1]
