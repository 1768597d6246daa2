"""The job scripts, under a real SLURM where `.ci/with-slurm` provides one."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from analysis.kill_trial import MPI_ENVIRONMENT
from tests.campaign.bench import CAMPAIGN, wait_until

SCRIPTS = Path(__file__).parents[3] / "slurm"
AWKWARD = 'it\'s $HOME; `a` "b"'
# It cannot end until the test lets it, so the signal always comes in mid-run.
GATED = """
import time
from pathlib import Path
from unruly import Faulty

class Gated(Faulty):
    def advance(self, work):
        if self.iterations >= 120 and not Path("mended").exists():
            time.sleep(0.01)
        else:
            super().advance(1)
"""


@pytest.mark.parametrize(("name", "flags"), [("mpi", []), ("array", ["--array", 16])])
def test_the_scripts_in_the_repository_are_what_the_command_prints(bench, name, flags):
    assert bench.run("slurm", "--generic", *flags) == 0
    assert bench.out == (SCRIPTS / f"{name}.sbatch").read_text()


@pytest.mark.parametrize(
    ("time", "is_short"), [("2", True), ("00:01:30", True), ("01:00:00", False), ("20", False)]
)
def test_a_job_that_would_stop_as_it_starts_is_warned_of(bench, time, is_short):
    assert bench.run("slurm", "--time", time) == 0
    assert ("two minutes" in bench.err) == is_short


def test_a_filled_in_script_quotes_its_paths(bench):
    bench.write(CAMPAIGN, f"{AWKWARD}.toml")
    assert bench.run("slurm", f"{AWKWARD}.toml", "--array", 2, "--cores", 3, "--time", "1-00:00:00") == 0
    for line in ("--array=0-1", "--cpus-per-task=3", "--time=1-00:00:00"):
        assert f"#SBATCH {line}\n" in bench.out
    environment = os.environ | {"SLURM_ARRAY_TASK_ID": "1", "SLURM_ARRAY_TASK_COUNT": "2"}
    command = ["bash", "-c", bench.out, "job", "--dry-run"]
    finished = subprocess.run(command, env=environment, cwd="/", capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    assert "2 tasks: 0 done" in finished.stdout


class Slurm:
    def __init__(self):
        self.jobs = []

    def call(self, *command, **variables):
        environment = os.environ | MPI_ENVIRONMENT | variables
        environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
        return subprocess.check_output([str(word) for word in command], env=environment, text=True).strip()

    def submit(self, *arguments, **variables):
        self.jobs.append(self.call("sbatch", "--parsable", *arguments, **variables))
        return self.jobs[-1]

    def warn(self, job):
        self.call("scancel", "--batch", "--signal=USR1", job)

    def wait_for(self, job):
        wait_until(lambda: not self.call("squeue", "--noheader", "--jobs", job), pause=0.5)
        return self.call("scontrol", "show", "job", job)


@pytest.fixture
def slurm(bench):
    if not os.environ.get("WDND_TEST_SLURM"):  # never a real cluster's queue
        pytest.skip("needs the private SLURM of .ci/with-slurm")
    bench.write(GATED, "gated.py")
    bench.write(CAMPAIGN.replace('["ils+"]', '["ils+", "gated:Gated"]'))
    cluster = Slurm()
    yield cluster
    cluster.call("scancel", "--quiet", *cluster.jobs)
    print(logs())


def logs():
    return "".join(path.read_text() for path in Path().glob("wdnd-hpc-*.log"))


def wait_at_the_gate(bench, runs):
    wait_until(lambda: len(list(bench.results.glob("runs/town/gated*/*.h5"))) == runs)


def warn_then_let_finish(bench, slurm, job, elements):
    wait_at_the_gate(bench, runs=2)
    slurm.warn(job)
    wait_until(lambda: logs().count("Requeueing") == elements)
    assert logs().count("Stopped by SIGUSR1") == elements
    assert "partial" in bench.statuses()
    Path("mended").touch()
    record = slurm.wait_for(job)
    assert record.count("JobState=COMPLETED") == record.count("Restarts=1") == elements
    assert bench.statuses() == ["done"] * 8
    assert bench.outcome() == bench.unbroken()


def test_the_mpi_script_requeues_itself_and_finishes(bench, slurm):
    job = slurm.submit("--ntasks=3", SCRIPTS / "mpi.sbatch", "campaign.toml")
    warn_then_let_finish(bench, slurm, job, elements=1)


def test_the_array_script_requeues_each_element_and_finishes(bench, slurm):
    job = slurm.submit("--array=0-1", "--cpus-per-task=1", SCRIPTS / "array.sbatch", WDND_SHARDS="2")
    warn_then_let_finish(bench, slurm, job, elements=2)


@pytest.mark.parametrize(("ending", "state"), [("cap", "FAILED"), ("cancel", "CANCELLED")])
def test_a_job_at_its_cap_or_cancelled_saves_and_is_not_requeued(bench, slurm, ending, state):
    shutil.copy("campaign.toml", f"{AWKWARD}.toml")
    bench.run("slurm", f"{AWKWARD}.toml", "--array", 1, "--cores", 1)
    bench.write(bench.out, "job.sbatch")
    job = slurm.submit("job.sbatch", "--seeds", 1, WDND_MAX_REQUEUES="0" if ending == "cap" else "5")
    wait_at_the_gate(bench, runs=1)
    slurm.warn(job) if ending == "cap" else slurm.call("scancel", job)
    record = slurm.wait_for(job)
    assert f"JobState={state}" in record
    assert "Restarts=0" in record
    assert "Stopped by SIG" in logs()
    assert ("Submit this script again" in logs()) == (ending == "cap")
