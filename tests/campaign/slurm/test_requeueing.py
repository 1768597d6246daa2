"""What the job script makes of each ending, with stand-ins for SLURM, the launcher and the sweep."""

import os
import subprocess
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[3] / "slurm" / "mpi.sbatch"
STAND_INS = {
    "mpirun": 'shift 2; export script=$PPID; "$@"; exit $?',  # like Intel's, it passes on no signal
    "wdnd-hpc": 'notes=$3; say() { printf "%s\\n" "$@" >>"$notes"; }; eval "$SWEEP"',
    "squeue": 'eval "$ANSWER"',
    "scontrol": 'echo "$@" >>requeued',
    "sleep": "",
}
STOPS = "say began 'work 1' stopped ended; exit 75"
UNTIL_TOLD = 'until grep -qx stop "$notes"; do /bin/sleep 0.01; done'


@pytest.fixture
def life(tmp_path):
    """Runs the script once, and gives its status and whether it requeued the job."""
    for name, body in STAND_INS.items():
        (tmp_path / name).write_text(f"#!/bin/bash\n{body}\n")
        (tmp_path / name).chmod(0o755)

    def run(sweep, answer="echo RUNNING", **variables):
        (tmp_path / "requeued").unlink(missing_ok=True)
        variables |= {"SWEEP": sweep, "ANSWER": answer, "SLURM_JOB_ID": "7", "SLURM_NTASKS": "2"}
        variables["PATH"] = f"{tmp_path}:{os.environ['PATH']}"
        ended = subprocess.run(["bash", SCRIPT], env=variables, cwd=tmp_path, capture_output=True, timeout=60)
        run.log = ended.stderr.decode()
        assert (tmp_path / ".wdnd-hpc-7").exists() == (tmp_path / "requeued").exists()
        return ended.returncode, (tmp_path / "requeued").exists()

    return run


@pytest.mark.parametrize(
    ("sweep", "status"),
    [("say began ended; exit 0", 0), ("say began ended; exit 1", 1), ("exit 2", 2), ("exit 127", 127)],
)
def test_a_sweep_that_ends_by_itself_or_cannot_start_ends_the_job(life, sweep, status):
    assert life(sweep) == (status, False)


@pytest.mark.parametrize("sweep", ["exit 137", "say began; exit 1", "say began stopped ended; exit 1"])
def test_a_lost_rank_or_node_is_reported_and_the_job_requeued(life, sweep):
    assert life(sweep) == (75, True)
    assert "a rank or a node is lost" in life.log


def test_the_warning_reaches_the_sweep_past_a_launcher_that_would_die_of_it(life):
    assert life(f"kill -USR1 $script; {UNTIL_TOLD}; {STOPS}") == (75, True)
    assert "cut off" not in life.log


@pytest.mark.parametrize(
    ("signal", "answer", "is_requeued"),
    [
        ("USR1", "", False),
        ("USR1", "echo COMPLETING", False),
        ("USR1", "exit 1", True),
        ("TERM", "exit 1", False),
        ("USR1", "[[ $SQUEUE_STATES ]] || echo RUNNING", True),
    ],
)
def test_only_a_job_that_is_still_wanted_is_requeued(life, signal, answer, is_requeued):
    sweep = f"kill -{signal} $script; {UNTIL_TOLD}; {STOPS}"
    assert life(sweep, answer, SQUEUE_STATES="PENDING") == (75, is_requeued)


def test_only_requeues_without_progress_count_towards_the_cap(life):
    def is_requeued(work):
        sweep = STOPS.replace("work 1", f"work {work}")
        return life(sweep, WDND_MAX_REQUEUES="2", SLURM_RESTART_COUNT="50")[1]

    assert [is_requeued(work) for work in (0, 1, 2, 2, 3, 3, 3)] == [True] * 6 + [False]
    assert "2 requeues without progress" in life.log
