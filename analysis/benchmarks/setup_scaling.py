"""How the time and memory to set up a problem grow with its size.

    python analysis/benchmarks/setup_scaling.py [PIPES ...]

Each size is a generated network of 24 periods, measured in a process of its own once the kernels are loaded.
Times are CPU seconds. Memory is the peak, less what the process held before it read the network.
"""

import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path

from wdnd_hpc import load_problem
from wdnd_hpc.generate.network import generate_network
from wdnd_hpc.generate.recipe import recipe_of_size
from wdnd_hpc.search.algorithms import DEFAULT_ALGORITHM, find_algorithm
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.run import Run
from wdnd_hpc.write.sized_inp import sized_inp

SIZES = (1_000, 10_000, 100_000)
STAGES = ("read", "1st design", "certify", "write")


def generate(pipes, path):
    path.write_text(generate_network(recipe_of_size(pipes, 0.15, 1)))


def stage_seconds(path):
    marks = [time.process_time()]
    problem = load_problem(path)
    marks.append(time.process_time())
    with Run(problem, find_algorithm(DEFAULT_ALGORITHM), seed=1) as run:
        run.advance(Budget(), should_pause=lambda: run.search.best is not None)
        marks.append(time.process_time())
        design = run.result().design
        marks.append(time.process_time())
    sized_inp(problem, design)
    marks.append(time.process_time())
    return [after - before for before, after in pairwise(marks)]


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(small, path):
    stage_seconds(small)
    before = peak_megabytes()
    return stage_seconds(path), peak_megabytes() - before


def main(sizes):
    print(
        f"{'pipes':>8}",
        *(f"{stage:>10}" for stage in STAGES),
        f"{'ms a pipe':>10} {'MB':>7} {'kB a pipe':>10}",
    )
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with pool, tempfile.TemporaryDirectory() as folder:
        small, path = Path(folder, "small.inp"), Path(folder, "network.inp")
        pool.submit(generate, 100, small).result()
        for pipes in sizes:
            pool.submit(generate, pipes, path).result()
            seconds, megabytes = pool.submit(measure, small, path).result()
            each = f"{sum(seconds) / pipes * 1000:10.3f} {megabytes:7.0f} {megabytes / pipes * 1000:10.1f}"
            print(f"{pipes:8}", *(f"{stage:10.2f}" for stage in seconds), each, flush=True)


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or SIZES)
