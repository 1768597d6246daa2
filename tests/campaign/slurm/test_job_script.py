"""The job scripts, under a real SLURM where `.ci/with-slurm` provides one."""

import fcntl
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from analysis.kill_trial import MPI_ENVIRONMENT
from tests.campaign.bench import CAMPAIGN, wait_until

SCRIPTS = Path(__file__).parents[3] / "slurm"
AWKWARD = 'it\'s $HOME; `a` "b"'
TWO_NODES_ON_ONE_HOST = {
    "OMPI_MCA_btl": "tcp,self",
    "OMPI_MCA_btl_tcp_if_include": "lo",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
}
# It cannot end until the test lets it, so the signal always comes in mid-run.
GATED = """
import os, time
from pathlib import Path
from unruly import Faulty

class Gated(Faulty):
    def advance(self, work):
        if self.iterations >= 120 and not Path("mended").exists():
            Path(f"gate-{os.environ.get('SLURMD_NODENAME')}-{os.getpid()}").touch()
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


def test_memory_is_estimated_from_the_largest_instance_or_given(bench):
    def asked(*flags):
        assert bench.run("slurm", *flags) == 0
        return "".join(re.findall(r"--mem-per-cpu=(.*)", bench.out))

    small = int(asked().removesuffix("M"))
    assert bench.run("generate", "--pipes", 5000, "--out", ".") == 0
    bench.write('instances = ["*.inp"]')
    assert 400 < small < int(asked().removesuffix("M")) < 1000
    assert [asked("--mem-per-cpu", size) for size in ("2g", "none")] == ["2G", ""]
    assert bench.run("slurm", "--mem-per-cpu", "1G\nmore") == 2


def test_an_array_is_no_larger_than_slurm_takes_by_default(bench):
    assert bench.run("slurm", "--array", 2000) == 0
    assert "--array=0-999\n" in bench.out
    assert "WDND_SHARDS:-1000" in bench.out
    assert "WDND_SHARDS=2000 sbatch --array=0-1999" in bench.err


def test_a_filled_in_script_quotes_its_paths(bench):
    bench.write(CAMPAIGN, f"{AWKWARD}.toml")
    assert bench.run("slurm", f"{AWKWARD}.toml", "--array", 2, "--cores", 3, "--time", "1-00:00:00") == 0
    for line in ("--array=0-1", "--cpus-per-task=3", "--time=1-00:00:00"):
        assert f"#SBATCH {line}\n" in bench.out
    environment = os.environ | {"SLURM_ARRAY_TASK_ID": "1", "SLURM_ARRAY_TASK_COUNT": "2"}
    command = ["bash", "-c", bench.out, "job", "--dry-run"]
    finished = subprocess.run(command, env=environment, cwd=bench.home.parent, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    assert "2 tasks: 0 done" in finished.stdout


class Slurm:
    def __init__(self):
        self.jobs = []

    def call(self, *command, **variables):
        environment = os.environ | MPI_ENVIRONMENT | TWO_NODES_ON_ONE_HOST | variables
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
    with Path(os.environ["SLURM_CONF"]).open() as turn:
        fcntl.flock(turn, fcntl.LOCK_EX)  # each test counts on both nodes, and one takes a node down
        yield cluster
        cluster.call("scancel", "--quiet", *cluster.jobs)
        wait_until(lambda: not cluster.call("squeue", "--noheader"), pause=0.3)
    print(logs())


def logs():
    return "".join(path.read_text() for path in Path().glob("wdnd-hpc-*.log"))


def wait_at_the_gate(bench, runs):
    """The nodes on which runs are waiting."""
    wait_until(lambda: len(list(Path().glob("gate-*"))) == runs, seconds=90)
    return {path.name.split("-")[1] for path in Path().glob("gate-*")}


def warn_then_let_finish(bench, slurm, job, elements):
    assert wait_at_the_gate(bench, runs=2) == {"n1", "n2"}
    slurm.warn(job)
    wait_until(lambda: logs().count("Requeueing") == elements)
    assert logs().count("Stopped by SIGUSR1") == elements
    assert "partial" in bench.statuses()
    Path("mended").touch()
    record = slurm.wait_for(job)
    assert record.count("JobState=COMPLETED") == record.count("Restarts=1") == elements
    assert bench.statuses() == ["done"] * 8
    assert bench.outcome() == bench.unbroken()


def test_the_mpi_script_runs_on_two_nodes_requeues_itself_and_finishes(bench, slurm):
    job = slurm.submit("--nodes=2", "--ntasks=3", SCRIPTS / "mpi.sbatch", "campaign.toml")
    warn_then_let_finish(bench, slurm, job, elements=1)


def test_the_array_script_requeues_each_element_and_finishes(bench, slurm):
    """It counts from 1, and is submitted from an `srun -n4` shell. Each element fills a node."""
    script, shell = SCRIPTS / "array.sbatch", {"SLURM_STEP_NUM_TASKS": "4", "WDND_SHARDS": "2"}
    job = slurm.submit("--array=1-2", "--cpus-per-task=3", script, "--jobs", 1, **shell)
    warn_then_let_finish(bench, slurm, job, elements=2)


def test_elements_share_a_node_that_schedules_memory(bench, slurm):
    bench.run("slurm", "--array", 2, "--cores", 1)
    bench.write(bench.out, "job.sbatch")
    slurm.submit("--exclude=n2", "job.sbatch")
    assert wait_at_the_gate(bench, runs=2) == {"n1"}


def processes_on(slurm, node):
    """The worker that waits at the gate there, its rank, and mpirun's daemon."""
    pids = [next(Path().glob(f"gate-{node}-*")).name.split("-")[2]]
    for _ in range(2):
        pids.append(slurm.call("ps", "-o", "ppid=", "-p", pids[-1]))
    assert slurm.call("ps", "-o", "comm=", "-p", pids[-1]) in ("orted", "prted")
    return map(int, reversed(pids))


def test_a_job_outlives_a_node_whose_death_mpirun_sees_first(bench, slurm):
    job = slurm.submit("--nodes=1-2", "--ntasks=3", SCRIPTS / "mpi.sbatch")
    assert wait_at_the_gate(bench, runs=2) == {"n1", "n2"}
    for pid in processes_on(slurm, "n2"):
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    wait_until(lambda: slurm.call("squeue", "--noheader", "--jobs", job, "--format", "%T") != "RUNNING")
    slurm.call("scontrol", "update", "NodeName=n2", "State=DOWN", "Reason=dead")
    try:
        Path("mended").touch()
        record = slurm.wait_for(job)
    finally:
        slurm.call("scontrol", "update", "NodeName=n2", "State=RESUME")
    assert "a rank or a node is lost" in logs()
    assert {"JobState=COMPLETED", "Restarts=1", "NodeList=n1"} <= set(record.split())
    assert bench.outcome() == bench.unbroken()


@pytest.mark.parametrize(("ending", "state"), [("cap", "FAILED"), ("cancel", "CANCELLED")])
def test_a_job_at_its_cap_or_cancelled_saves_and_is_not_requeued(bench, slurm, ending, state):
    shutil.copy("campaign.toml", f"{AWKWARD}.toml")
    bench.run("slurm", f"{AWKWARD}.toml", "--array", 1, "--cores", 1)
    bench.write(bench.out, "job.sbatch")
    cap = "0" if ending == "cap" else "5"
    job = slurm.submit("job.sbatch", "--seeds", 1, WDND_MAX_REQUEUES=cap, SQUEUE_STATES="PENDING")
    wait_at_the_gate(bench, runs=1)
    slurm.warn(job) if ending == "cap" else slurm.call("scancel", job)
    record = slurm.wait_for(job)
    assert f"JobState={state}" in record
    assert "Restarts=0" in record
    assert "Stopped by SIG" in logs()
    assert ("Submit this script again" in logs()) == (ending == "cap")
