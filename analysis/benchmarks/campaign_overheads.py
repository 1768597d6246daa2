"""What a campaign costs besides its searches.

    python analysis/benchmarks/campaign_overheads.py [dispatch] [checkpoint] [stop]

With no argument it measures all three.
"""

import os
import resource
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from wdnd_hpc.campaign.dispatch.launcher import open_transport
from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.plan.plan import Plan, Shard
from wdnd_hpc.campaign.plan.settings import load_campaign
from wdnd_hpc.campaign.run.attempt import Attempt, Ending, Outcome
from wdnd_hpc.campaign.store.entry import Entry
from wdnd_hpc.campaign.store.run_file import Figures, RunSummary, read_run
from wdnd_hpc.campaign.supervisor import Supervisor

ROOT = Path(__file__).parents[2]
NETWORKS = sorted(ROOT.glob("instances/*.inp"), key=lambda path: path.stat().st_size)
COMMAND = [sys.executable, "-m", "wdnd_hpc"]
MPIRUN = ["mpirun", "-n", "3"]
EMPTY_RUNS = 5000
WAIT_SECONDS = 5


class EmptyRun(Attempt):
    """Is sent and answered like a real run, and only sleeps."""

    def __call__(self, stop):
        if self.checkpoint_every:
            time.sleep(self.checkpoint_every)
        figures = Figures(1.0, True, 20.0, 2.0, 1, 1, 1, 1, 1.0, 1.0, "")
        summary = RunSummary(self.identity, dict.fromkeys(self.limits, figures), figures)
        return Outcome(Ending.FINISHED, Entry.of(summary, stamp=b""))


def timed(function, *arguments, **options):
    """The wall and CPU seconds of a call."""
    wall, cpu = time.perf_counter(), time.process_time()
    function(*arguments, **options)
    return time.perf_counter() - wall, time.process_time() - cpu


def plan_of(results, **keys):
    return Plan(
        load_campaign(None, {"algorithms": ["ils+"], "results": str(results), **keys}), Shard(), False
    )


def dispatch_here(home):
    stop = Stop()
    with open_transport(2, stop) as transport:
        if transport is None:
            return
        plan = plan_of(Path(home), instances=[str(NETWORKS[0])], seeds=EMPTY_RUNS + 4, time_limits=[1.0])
        attempts = [EmptyRun(**vars(attempt) | {"checkpoint_every": 0}) for attempt in plan.begin()]
        sleepers = [replace(attempt, checkpoint_every=WAIT_SECONDS) for attempt in attempts[2:4]]
        Supervisor(plan, attempts[:2], transport, stop).run()  # starts the workers
        waited, waiting_cpu = timed(Supervisor(plan, sleepers, transport, stop).run)
        wall, cpu = timed(Supervisor(plan, attempts[4:], transport, stop).run)
        print(
            f"{type(transport).__name__}, 2 workers: {EMPTY_RUNS / wall:,.0f} empty tasks a second; "
            f"rank 0 uses {1000 * cpu / EMPTY_RUNS:.2f} ms of CPU a task, "
            f"and {waiting_cpu / waited:.1%} of a core while it waits"
        )


def dispatch(home):
    for launcher in ([], MPIRUN) if shutil.which("mpirun") else ([],):
        subprocess.run([*launcher, sys.executable, __file__, "dispatch-here", home / "dispatch"], check=True)


def checkpoint(home):
    from wdnd_hpc.campaign.run.checkpointing import CheckpointedRun

    save, seconds = CheckpointedRun._save, []
    CheckpointedRun._save = lambda *arguments: seconds.append(timed(save, *arguments)[0])
    for network in (NETWORKS[0], NETWORKS[-1]):
        (attempt,) = plan_of(
            home / "checkpoint", instances=[str(network)], seeds=1, time_limits=[3.0]
        ).begin()
        seconds.clear()
        assert replace(attempt, checkpoint_every=0.2)(Stop()).ending is Ending.FINISHED
        mean, size = (
            statistics.mean(seconds[1:]),
            attempt.folder.run_file(attempt.identity.key).stat().st_size,
        )
        print(
            f"{network.stem}: a checkpoint of {size / 1000:.0f} kB takes {1000 * mean:.0f} ms, "
            f"EPANET's check included: {mean / attempt.checkpoint_every:.2%} of the default interval"
        )
    CheckpointedRun._save = save


def stop(home):
    for number, launcher in enumerate(([], MPIRUN) if shutil.which("mpirun") else ([],)):
        folder = home / f"stop-{number}"
        campaign = [
            "--instances",
            NETWORKS[-1],
            "--seeds",
            "1",
            "--time-limits",
            "1",
            "3600",
            "--results",
            folder,
        ]
        sweep = subprocess.Popen(
            [*launcher, *COMMAND, "sweep", "--jobs", "2", *campaign], stderr=subprocess.DEVNULL
        )
        while len(files := list(folder.glob("runs/*/*/*.h5"))) < 2:
            time.sleep(0.1)
        time.sleep(1)
        signalled = time.time()
        sweep.send_signal(signal.SIGUSR1)
        assert sweep.wait() == 75
        ended, saved = time.time() - signalled, max(path.stat().st_mtime for path in files) - signalled
        assert all(read_run(path).summary.checkpoints_saved == 2 for path in files)
        print(
            f"{' '.join(launcher) or 'local'}: saved {saved:.2f} s after SIGUSR1, ended after {ended:.2f} s"
        )
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"The largest process of those sweeps of {NETWORKS[-1].stem} took {peak:.0f} MiB")


def main():
    if sys.argv[1:2] == ["dispatch-here"]:
        dispatch_here(sys.argv[2])
        return
    sys.path.append(str(ROOT))
    from analysis.kill_trial import MPI_ENVIRONMENT

    os.environ.update(MPI_ENVIRONMENT)
    sys.stdout.reconfigure(line_buffering=True)
    parts = {part.__name__: part for part in (dispatch, stop, checkpoint)}
    with tempfile.TemporaryDirectory() as home:
        os.chdir(home)
        for name in sys.argv[1:] or parts:
            parts[name](Path(home))


if __name__ == "__main__":
    # Workers find `EmptyRun` under the module's own name.
    __import__(Path(__file__).stem).main()
