"""Kills a sweep with SIGKILL again and again, and compares its results with those of an unbroken sweep.

    python analysis/kill_trial.py --kills 200

Each life has its own checkpoint interval and workers: local processes, or ranks if there is an `mpirun`.
A campaign that ends is compared and begun again, until the kills are used up.
"""

import argparse
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from wdnd_hpc.campaign.results.reader import Results
from wdnd_hpc.campaign.store.run_file import read_run
from wdnd_hpc.campaign.tasks import Status

SWEEP = [sys.executable, "-m", "wdnd_hpc", "sweep"]
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}
MOMENTS = ("start-up", "search", "write")


def launch(arguments, workers=1, mpi=False, **options):
    """Start a sweep in a session of its own, by which all its processes can be found."""
    command = ["mpirun", "-n", workers + 1, *SWEEP] if mpi else [*SWEEP, "--jobs", workers]
    return subprocess.Popen(
        [str(word) for word in (*command, *arguments)],
        env=os.environ | MPI_ENVIRONMENT,
        start_new_session=True,
        stdin=subprocess.DEVNULL,
        **options,
    )


def processes_of(sweep):
    """The living processes in a sweep's session."""
    listing = subprocess.run(["ps", "-A", "-o", "pid=,stat="], capture_output=True, text=True, check=True)
    found = []
    for pid, state in map(str.split, listing.stdout.splitlines()):
        with suppress(OSError):
            if os.getsid(int(pid)) == sweep.pid and not state.startswith("Z"):
                found.append(int(pid))
    return found


def kill(sweep, known=()):
    """Kill the whole sweep, as a cluster does. The `known` processes go first, with no delay for looking."""
    while pids := known or processes_of(sweep):
        for pid in pids:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        known = ()
    sweep.wait()


def outcome(folder):
    """Every figure, design and saved state in a results folder, less the times."""
    found = {}
    for path in sorted(folder.glob("runs/*/*/*.h5")):
        run = read_run(path)
        key = run.summary.identity.key
        for limit, figures in run.summary.results.items():
            design = run.designs[limit]
            untimed = figures._replace(cpu_seconds=0, wall_seconds=0)
            found[key, limit] = repr(untimed), None if design is None else design.tolist()
        for name in ("current", "generator/pcg64", "search/pool"):
            if (values := run.checkpoints["state"].state.get(name)) is not None:
                found[key, name] = values.tolist()
    return found


def _half_written(folder):
    return set(folder.glob("runs/*/*/.*.tmp"))


def _wait_for_write(sweep, folder, old):
    while sweep.poll() is None and not _half_written(folder) - old:
        time.sleep(0.001)


def _kill_at(moment, sweep, folder, rng):
    """Says whether the kill left a write unfinished."""
    old, known = _half_written(folder), ()
    if moment == "start-up":
        time.sleep(rng.uniform(0.1, 1.5))
    else:
        _wait_for_write(sweep, folder, old)
        known = processes_of(sweep)
        time.sleep(rng.uniform(0, 0.3))
    if moment == "write":
        _wait_for_write(sweep, folder, old)
    kill(sweep, known)
    return bool(_half_written(folder) - old)


def _check_nothing_lost(folder, saved):
    if not (folder / "format.json").exists():
        return {}
    results = Results(folder)
    now = {key: run.checkpoints_saved for key, run in results.inventory.runs.items()}
    assert not results.damaged, f"damaged: {results.damaged}"
    assert all(now.get(key, 0) >= count for key, count in saved.items()), "a checkpoint was lost"
    assert not [task for task in results.tasks if task.status is Status.FAILED], "a kill counted as a failure"
    return now


def _sweep_to_the_end(campaign, folder):
    assert launch([*campaign, "--results", folder], stderr=subprocess.DEVNULL).wait() == 0


def trial(campaign, home, moments, rng, mpi_share=0.0):
    """Kill sweeps at each of the `moments`. Raises if a file is lost or a result differs."""
    _sweep_to_the_end(campaign, home / "unbroken")
    expected, counts, saved, moments = outcome(home / "unbroken"), Counter(), {}, list(moments)
    while True:
        folder = home / f"killed-{counts['campaigns compared']}"
        if moments:
            mpi, workers = rng.random() < mpi_share, rng.choice([1, 1, 1, 2])
            options = ["--results", folder, "--checkpoint-every", rng.choice([0.001, 0.01, 0.05])]
            sweep = launch([*campaign, *options], workers, mpi, stderr=subprocess.DEVNULL)
            counts["kills in the middle of a write"] += _kill_at(moments[-1], sweep, folder, rng)
            saved = _check_nothing_lost(folder, saved)
            if sweep.returncode == -signal.SIGKILL:
                counts.update(["kills", f"kills aimed at the {moments.pop()}", *["kills under mpirun"] * mpi])
                continue
            assert sweep.returncode == 0
        _sweep_to_the_end(campaign, folder)
        assert outcome(folder) == expected, f"{folder} differs from the unbroken sweep"
        assert not _half_written(folder)
        counts["campaigns compared"] += 1
        saved = {}
        if not moments:
            return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--algorithms", nargs="+", default=["anneal", "ils", "ils+"])
    arguments = parser.parse_args()
    network = min(Path(__file__).parents[1].glob("instances/*.inp"), key=lambda path: path.stat().st_size)
    campaign = ["--instances", network, "--algorithms", *arguments.algorithms]
    campaign += ["--seeds", 2, "--max-tests", 10_000, 60_000]
    rng = random.Random(arguments.seed)
    moments = rng.choices(MOMENTS, weights=(2, 4, 4), k=arguments.kills)
    home = Path(tempfile.mkdtemp(prefix="kill-trial-"))
    counts = trial(campaign, home, moments, rng, mpi_share=0.15 if shutil.which("mpirun") else 0)
    shutil.rmtree(home)
    for name, count in sorted(counts.items()):
        print(f"{count:5} {name}")
    print("Every campaign had the unbroken sweep's designs and counters, and no file was lost or damaged.")


if __name__ == "__main__":
    main()
