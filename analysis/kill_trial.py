"""Kills a sweep with SIGKILL again and again, and compares its results with those of an unbroken sweep.

    python analysis/kill_trial.py

A plain network, one with a tank, and one with options and fires each get a campaign with a bound. Each life
has its own checkpoint interval and workers: local processes, or ranks if there is an `mpirun`. A forked life
is one process with its kernels loaded, which is far cheaper. A campaign that ends is compared and begun
again, until the kills are used up.
"""

import argparse
import io
import os
import pickle
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import nullcontext, redirect_stderr, suppress
from multiprocessing import get_context
from pathlib import Path
from unittest.mock import patch

from wdnd_hpc import cli
from wdnd_hpc.bound.run import BoundRun
from wdnd_hpc.campaign.dispatch import launcher
from wdnd_hpc.campaign.results.reader import Results
from wdnd_hpc.campaign.store.run_file import read_run
from wdnd_hpc.search.budget import Budget

SWEEP = [sys.executable, "-m", "wdnd_hpc", "sweep"]
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}
MOMENTS = ("start-up", "search", "write")
ROOT = Path(__file__).parents[1]
BRIEF = """
network = "town.inp"

[[pipes]]
ids = ["2", "4"]
options = ["keep", "duplicate", "size"]

[fire]
flow = 5
min_pressure = 10
"""


class InProcess:
    """A transport whose one worker is this process, which saves the seconds of starting one."""

    size = 1

    def __init__(self, stop):
        self._stop, self._errands = stop, []

    def send(self, worker, errand):
        self._errands.append(errand)

    def receive(self, timeout):
        if not self._errands:
            time.sleep(timeout)
            return []
        return [(0, pickle.dumps(pickle.loads(self._errands.pop())(self._stop)))]

    def interrupt(self):
        pass


def sweep_here(arguments):
    transport = patch.object(launcher, "open_transport", lambda _, stop: nullcontext(InProcess(stop)))
    with transport, redirect_stderr(io.StringIO()) as said:
        assert cli.main(["sweep", *map(str, arguments)]) == 0, said.getvalue()


class Forked:
    """A sweep in a copy of this process, with as much of `Popen` as is needed."""

    def __init__(self, arguments):
        self._process = get_context("fork").Process(target=sweep_here, args=(arguments,))
        self._process.start()
        self.kill, self.wait = self._process.kill, self._process.join

    def poll(self):
        return self._process.exitcode

    returncode = property(poll)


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
    return {*folder.glob("runs/*/*/.*.tmp"), *folder.glob("bounds/*/.*.tmp")}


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


def _kill_forked_at(moment, sweep, folder, rng):
    old = _half_written(folder)
    time.sleep(rng.uniform(0, 0.1 if moment == "start-up" else 0.4))
    if moment == "write":
        _wait_for_write(sweep, folder, old)
    sweep.kill()
    sweep.wait()
    return bool(_half_written(folder) - old)


def _check_bounds(folder):
    """A bound ends by the clock, so each is compared with an unbroken one of as many slices."""
    results = Results(folder)
    for key, entry in results.inventory.runs.items():
        if key.is_bound:
            run = BoundRun(results.problem(key.instance))
            run.advance(Budget(max_tests=entry.latest.iterations))
            assert run.lower_bound == entry.latest.cost, f"{key} differs from an unbroken bound"
            yield key


def _check_nothing_lost(folder, saved):
    if not (folder / "format.json").exists():
        return {}
    results = Results(folder)
    now = {key: run.checkpoints_saved for key, run in results.inventory.runs.items()}
    assert not results.damaged, f"damaged: {results.damaged}"
    assert all(now.get(key, 0) >= count for key, count in saved.items()), "a checkpoint was lost"
    assert not results.inventory.failures, "a kill counted as a failure"
    return now


def _life(arguments, folder, moment, rng, mpi_share, is_forked):
    """Start a sweep and kill it. What to count, or nothing if it ended first."""
    mpi = not is_forked and rng.random() < mpi_share
    arguments = [*arguments, "--checkpoint-every", rng.choice([0.001, 0.01, 0.05])]
    if is_forked:
        in_write = _kill_forked_at(moment, sweep := Forked(arguments), folder, rng)
    else:
        sweep = launch(arguments, rng.choice([1, 1, 1, 2]), mpi, stderr=subprocess.DEVNULL)
        in_write = _kill_at(moment, sweep, folder, rng)
    if sweep.returncode != -signal.SIGKILL:
        assert sweep.returncode == 0
        return []
    kinds = {"of forked sweeps": is_forked, "under mpirun": mpi, "in the middle of a write": in_write}
    return ["kills", f"kills aimed at the {moment}", *(f"kills {kind}" for kind in kinds if kinds[kind])]


def trial(campaign, home, moments, rng, mpi_share=0.0, forked=0):
    """Kill sweeps at each of the `moments`, so many of them forked. Raises if anything is lost or differs."""
    sweep_here([*campaign, "--results", home / "unbroken"])
    expected, counts, saved = outcome(home / "unbroken"), Counter(), {}
    lives = [(moment, place < forked) for place, moment in enumerate(moments)]
    rng.shuffle(lives)
    while True:
        folder = home / f"killed-{counts['campaigns compared']}"
        arguments = [*campaign, "--results", folder]
        if lives:
            kinds = _life(arguments, folder, lives[-1][0], rng, mpi_share, lives[-1][1])
            saved = _check_nothing_lost(folder, saved)
            if kinds:
                counts.update(kinds)
                lives.pop()
                continue
        sweep_here(arguments)
        assert outcome(folder) == expected, f"{folder} differs from the unbroken sweep"
        assert not _half_written(folder)
        counts.update(["campaigns compared", *("bounds compared" for _ in _check_bounds(folder))])
        saved = {}
        if not lives:
            return counts


def _instances(home):
    shutil.copy(ROOT / "tests" / "campaign" / "town.inp", home)
    (home / "brief.toml").write_text(BRIEF)
    return {
        "plain": min(ROOT.glob("instances/*.inp"), key=lambda path: path.stat().st_size),
        "tank": ROOT / "tests" / "campaign" / "tank.inp",
        "brief": home / "brief.toml",
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=35, help="for each instance")
    parser.add_argument("--forked-kills", type=int, default=300, help="for each instance")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--algorithms", nargs="+", default=["anneal", "ils", "ils+"])
    parser.add_argument("--instances", nargs="+", default=["plain", "tank", "brief"])
    parser.add_argument("--max-tests", type=int, default=5000)
    arguments = parser.parse_args()
    home, rng = Path(tempfile.mkdtemp(prefix="kill-trial-")), random.Random(arguments.seed)
    paths, mpi_share = _instances(home), 0.15 if shutil.which("mpirun") else 0
    for name in arguments.instances:
        campaign = ["--instances", paths[name], "--algorithms", *arguments.algorithms, "--seeds", 2]
        campaign += ["--max-tests", arguments.max_tests // 5, arguments.max_tests, "--bound-time", 0.5]
        moments = rng.choices(MOMENTS, weights=(2, 4, 4), k=arguments.kills + arguments.forked_kills)
        counts = trial(campaign, home / name, moments, rng, mpi_share, arguments.forked_kills)
        print(name, *(f"{count:5} {kind}" for kind, count in sorted(counts.items())), sep="\n", flush=True)
    shutil.rmtree(home)
    print("Every campaign had the unbroken sweep's designs and counters, and no file was lost or damaged.")


if __name__ == "__main__":
    main()
