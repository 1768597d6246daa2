"""The costs that `anneal` reaches on utility models, and whether EPANET agrees with the native engine.

    python analysis/benchmarks/town_costs.py [TOWN ...] [--networks DIR] [--tanks free] [--seeds 5]
        [--seconds 10 60 600] [--engine epanet] [--release PYTHON]

A town is one of the reference models, or a generated one by its name. Each seed is one run, looked at after
each of the times. With --release, that Python's installation does the search instead, for the last of the
times, and its design is judged by the present rules. The defaults take five CPU hours.
"""

import json
import statistics
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np
from reference_networks import find_networks, parser_with_networks

from wdnd_hpc import load_problem
from wdnd_hpc.generate.network import generate_network
from wdnd_hpc.generate.recipe import recipe_named
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.search.algorithms import find_algorithm
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.run import Run

TOWNS = ("net3", "c-town", "l-town", "ky2", "ky4", "net6")
RELEASE = """
import sys, wdnd_hpc as w
problem = w.load_problem(sys.argv[1])
print(w.solve(problem, time_limit=float(sys.argv[2]), seed=int(sys.argv[3])).design.tolist())
"""


def path_of(town, parser, arguments, folder):
    if not town.startswith("TOWN-"):
        return find_networks(parser, arguments.networks, [f"towns/{town}.toml"])[0]
    path = folder / f"{town}.inp"
    path.write_text(generate_network(recipe_named(town)))
    return path


def confirmed_costs(problem, seed, arguments):
    """At each of the times: the confirmed cost, and whether EPANET refused the search's own best."""
    with Run(problem, find_algorithm("anneal"), seed, arguments.engine) as run:
        for seconds in arguments.seconds:
            run.advance(Budget(time_limit=seconds))
            best = run.search.best
            yield run.result().cost or np.inf, best is not None and not run.assess(best).feasible


def report_present(town, problem, arguments):
    runs = [list(confirmed_costs(problem, seed, arguments)) for seed in range(1, arguments.seeds + 1)]
    for seconds, looks in zip(arguments.seconds, zip(*runs, strict=True), strict=True):
        costs, refused = zip(*looks, strict=True)
        print(
            f"{town:26}{seconds:5g} s  median {statistics.median(costs):12,.0f}  "
            f"spread {max(costs) / min(costs) - 1:6.1%}  refused {sum(refused)} of {len(refused)}  "
            f"by seed {' '.join(f'{cost:,.0f}' for cost in costs)}",
            flush=True,
        )


def report_release(town, path, problem, arguments, folder):
    """The first seed whose design is safe."""
    for seed in range(1, arguments.seeds + 1):
        command = [arguments.release, "-I", "-c", RELEASE, path, str(arguments.seconds[-1]), str(seed)]
        printed = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=True).stdout
        design = np.array(json.loads(printed), dtype=np.int16)
        with EpanetEngine(problem) as judge:
            is_safe = judge.assess(design).feasible
        print(
            f"{town:26}release, seed {seed}: {problem.cost(design):12,.0f}{'' if is_safe else ' UNSAFE'}",
            flush=True,
        )
        if is_safe:
            return


def main():
    parser = parser_with_networks(__doc__)
    parser.add_argument("towns", nargs="*", default=TOWNS)
    parser.add_argument("--tanks", choices=["sustain", "free"], default="sustain")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, nargs="+", default=[10, 60, 600])
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--release", metavar="PYTHON")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        for town in arguments.towns:
            path = path_of(town, parser, arguments, Path(folder))
            problem = load_problem(path, tank_levels=arguments.tanks)
            if arguments.release:
                report_release(town, path.resolve(), problem, arguments, folder)
            else:
                report_present(town, problem, arguments)


if __name__ == "__main__":
    main()
