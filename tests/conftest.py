"""Fixtures that every part of the suite uses."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

SHARED = Path(__file__).parents[2] / "shared"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With WDND_NO_SKIPS set, as in CI, a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("WDND_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"this test may not be skipped here: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's networks, beside the checkout."""
    if not (SHARED / "networks").is_dir():
        pytest.skip("the reference networks are not in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def wdnd():
    """Runs the real command: `wdnd("solve", path, cwd=folder)` gives the finished process."""

    def run(*arguments, timeout=240, **options):
        command = [sys.executable, "-m", "wdnd_hpc", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)

    return run
