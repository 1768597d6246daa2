"""How much sooner several workers reach the cost that one reaches, on a chain of copies of a network.

    python analysis/benchmarks/workers.py NETWORK.inp --copies 16 --workers 2 64
    mpirun --oversubscribe -n 65 python analysis/benchmarks/workers.py NETWORK.inp --copies 16

Wall times include starting the workers. Simulated times are those that would pass with a core for each
process: the leader's CPU time, and for each wave the busiest worker's, without start-up and messages. Where
there are more workers than cores and no launcher, one process does the work of them all.
"""

import argparse
import pickle
import tempfile
import time
from contextlib import nullcontext
from functools import cache
from pathlib import Path

import numpy as np
from chains import chain

from wdnd_hpc import load_problem
from wdnd_hpc.campaign.dispatch.launcher import ranks_at_one_task, transport_on
from wdnd_hpc.campaign.dispatch.local import usable_cores
from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.together.crew import Crew
from wdnd_hpc.campaign.together.team import open_team
from wdnd_hpc.cli.solve_together import WORKERS_MODULES
from wdnd_hpc.search.algorithms import find_algorithm
from wdnd_hpc.search.budget import Budget

NEAR = 1.0001
"""Costs move in steps, so one within this of the lone worker's counts as reaching it."""


class Simulated:
    def __init__(self, size):
        self.size, self._errands = size, []

    def send(self, worker, errand):
        self._errands.append((worker, errand))

    def receive(self, timeout):
        worker, errand = self._errands.pop(0)
        return [(worker, pickle.dumps(pickle.loads(errand)(Stop())))]


def search(problem, transport, seconds, began, target=0.0):
    """The simulated seconds, wall seconds and cost of the last best design, within the time or the target."""
    points = []

    def note():
        points.extend((at, time.perf_counter() - began, cost) for at, _, cost in run.trace[len(points) :])
        return bool(points) and points[-1][2] <= target

    with open_team(Crew(transport, Stop()), None, problem, find_algorithm("anneal"), 1, "native") as run:
        run.advance(Budget(seconds), note)
        note()
    print(f"{transport.size} workers:")
    for at, wall, cost in points:
        print(f"  {cost:,.0f} at {at:.1f} s simulated, {wall:.1f} s of wall time", flush=True)
    return points[-1]


def chained(arguments):
    with tempfile.TemporaryDirectory() as home:
        (path := Path(home, "chain.inp")).write_text(
            chain(arguments.network.read_text(), arguments.copies, 2000)
        )
        return load_problem(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("network", type=Path, help="of about 1,000 pipes")
    parser.add_argument("--copies", type=int, default=16)
    parser.add_argument("--workers", type=int, nargs="+", default=[2])
    arguments, ranks = parser.parse_args(), ranks_at_one_task("workers")
    seconds = 2 * arguments.copies

    @cache
    def by_one():
        problem = chained(arguments)
        return problem, search(problem, Simulated(1), seconds, time.perf_counter())

    for workers in arguments.workers if ranks is None else [0]:
        if ranks is None:
            by_one()
        is_real, began = ranks is not None or workers <= usable_cores(), time.perf_counter()
        with (
            transport_on(ranks, workers, Stop(), WORKERS_MODULES)
            if is_real
            else nullcontext(Simulated(workers)) as transport
        ):
            if transport is None:
                return
            problem, alone = by_one()
            reached = search(
                problem, transport, seconds, time.perf_counter() if ranks else began, NEAR * alone[2]
            )
        simulated, wall, cost = np.divide(reached, alone)
        print(
            f"  {cost - 1:+.3%} on one worker's cost, in {simulated:.0%} simulated, {wall:.0%} of wall time"
        )


if __name__ == "__main__":
    main()
