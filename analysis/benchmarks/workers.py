"""How much sooner several workers reach the cost that one reaches, on a chain of copies of a network.

    python analysis/benchmarks/workers.py NETWORK.inp --copies 16 --workers 2 64
    mpirun --oversubscribe -n 65 python analysis/benchmarks/workers.py NETWORK.inp --copies 16

Times are those that would pass with a core for each process: the leader's CPU time, and for each wave the
busiest worker's. So they hold on a machine with fewer cores, but leave out start-up and messages. Where there
are more workers than cores and no launcher, one process does the work of them all.
"""

import argparse
import pickle
import tempfile
from contextlib import nullcontext
from pathlib import Path

from chains import chain

from wdnd_hpc import load_problem
from wdnd_hpc.campaign.dispatch.launcher import ranks_at_one_task, transport_on
from wdnd_hpc.campaign.dispatch.local import usable_cores
from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.together.crew import Crew
from wdnd_hpc.campaign.together.team import open_team
from wdnd_hpc.search.algorithms import find_algorithm
from wdnd_hpc.search.budget import Budget


class Simulated:
    def __init__(self, size):
        self.size, self._errands = size, []

    def send(self, worker, errand):
        self._errands.append((worker, errand))

    def receive(self, timeout):
        worker, errand = self._errands.pop(0)
        return [(worker, pickle.dumps(pickle.loads(errand)(Stop())))]


def search(problem, transport, seconds, target=0.0):
    """The CPU seconds and cost of each best design, until the time is up or the target is reached."""
    with open_team(Crew(transport, Stop()), None, problem, find_algorithm("anneal"), 1, "native") as run:
        run.advance(Budget(seconds), lambda: bool(run.trace) and run.trace[-1][2] <= target)
    points = ", ".join(f"{cost:,.0f} at {at:.1f} s" for at, _, cost in run.trace)
    print(f"{transport.size} workers: {points}", flush=True)
    return run.trace[-1][::2]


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
    arguments, ranks, alone = parser.parse_args(), ranks_at_one_task("workers"), None
    for workers in arguments.workers:
        is_real = ranks is not None or workers <= usable_cores()
        with (
            transport_on(ranks, workers, Stop()) if is_real else nullcontext(Simulated(workers)) as transport
        ):
            if transport is None:
                continue
            problem = chained(arguments)
            alone = alone or search(problem, Simulated(1), 2 * arguments.copies)
            seconds, cost = search(problem, transport, 2 * arguments.copies, target=alone[1])
            print(
                f"  {cost / alone[1] - 1:+.3%} on one worker's cost, in {seconds / alone[0]:.0%} of its time"
            )


if __name__ == "__main__":
    main()
