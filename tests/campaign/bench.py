"""A folder with a network in it, and the commands to run there."""

import csv
import io
import shutil
import subprocess
import sys
import time
from contextlib import nullcontext
from pathlib import Path

import pytest

from analysis import kill_trial
from wdnd_hpc import cli
from wdnd_hpc.campaign.dispatch import launcher
from wdnd_hpc.campaign.store.run_file import read_run

HERE = Path(__file__).parent
CAMPAIGN = """
instances = ["town.inp"]
algorithms = ["ils+"]
seeds = 2
max_tests = [100, 400]
"""


class Bench:
    def __init__(self, home, monkeypatch, capsys):
        self.home, self.results, self._capsys = home, home / "results", capsys
        self.out = self.err = ""
        self.stop = None
        self._started = []
        for name in ("town.inp", "unruly.py"):
            shutil.copy(HERE / name, home)
        self.write(CAMPAIGN)
        monkeypatch.chdir(home)
        monkeypatch.setattr(sys, "path", list(sys.path))
        monkeypatch.setattr(launcher, "open_transport", self._open_transport)

    def _open_transport(self, jobs, stop):
        self.stop = stop
        return nullcontext(kill_trial.InProcess(stop))

    def write(self, text, name="campaign.toml"):
        (self.home / name).write_text(text, encoding="utf-8")

    def run(self, *arguments):
        """A command in this process. What it printed is then in `out` and `err`."""
        self._capsys.readouterr()
        try:
            status = cli.main([str(each) for each in arguments])
        except SystemExit as refusal:
            status = refusal.code
        self.out, self.err = self._capsys.readouterr()
        return status

    def sweep(self, *arguments):
        return self.run("sweep", *arguments)

    def start(self, *arguments, workers=2, mpi=False):
        """A real sweep, in the background."""
        if mpi and not shutil.which("mpirun"):
            pytest.skip("mpirun is not installed")
        self._started.append(kill_trial.launch(arguments, workers, mpi, stderr=subprocess.PIPE, text=True))
        return self._started[-1]

    def finish(self, sweep):
        self.err = sweep.communicate(timeout=240)[1]
        return sweep.returncode

    def close(self):
        for sweep in self._started:
            kill_trial.kill(sweep)
            sweep.stderr.close()
        sys.modules.pop("unruly", None)

    def rows(self, folder="results"):
        assert self.run("export", folder) == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out)))

    def statuses(self):
        return [row["status"] for row in self.rows()]

    def run_file(self, seed=1, algorithm="ils+"):
        return self.results / "runs" / "town" / algorithm / f"seed-{seed}.h5"

    def stored(self, seed=1):
        return read_run(self.run_file(seed))

    def run_files(self):
        return {path: path.read_bytes() for path in self.results.glob("runs/*/*/*.h5")}

    def outcome(self, folder="results"):
        found = kill_trial.outcome(self.home / folder)
        assert found
        return found

    def unbroken(self, *arguments):
        """The outcome of the same campaign, run in one go."""
        assert self.sweep(*arguments, "--results", "unbroken") == 0, self.err
        return self.outcome("unbroken")


def wait_until(condition, seconds=180, pause=0.02):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)
