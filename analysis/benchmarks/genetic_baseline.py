"""A general-purpose optimiser on EPANET, for the CPU time that `anneal` gets: pymoo's genetic algorithm.

    pip install -e '.[benchmarks]'
    python analysis/benchmarks/genetic_baseline.py [--networks DIR]

It has pymoo's usual operators for whole numbers, a population of 100, and the violation as its constraint.
One member of the first population is the all-largest design. It calls our compiled EPANET engine.
"""

import statistics
import time

import numpy as np
from reference_networks import find_networks, parser_with_networks, plain_errors

import wdnd_hpc
from wdnd_hpc.hydraulics.engine import TESTED
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine

try:
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair
except ImportError:
    raise SystemExit("This needs pymoo: pip install -e '.[benchmarks]'") from None

SECONDS = {"hanoi": 5, "modena": 60, "balerma": 60}
SEEDS, POPULATION = range(1, 6), 100


class Sizing(Problem):
    def __init__(self, problem, engine):
        super().__init__(
            n_var=len(problem.sized), n_obj=1, n_ieq_constr=1, xl=0, xu=len(problem.catalogue) - 1
        )
        self.problem, self.engine, self.best = problem, engine, np.inf

    def _evaluate(self, rows, out, *_, **__):
        designs = rows.astype(np.int16)
        out["F"] = costs = np.array([self.problem.cost(design) for design in designs])
        out["G"] = violations = np.array([self.engine.violation(design) for design in designs])
        self.best = min(self.best, costs[violations == 0].min(initial=np.inf))


def evolve(problem, seed, seconds):
    """The least feasible cost, and the designs tested."""
    first = np.random.default_rng(seed).integers(
        len(problem.catalogue), size=(POPULATION, len(problem.sized))
    )
    first[0] = len(problem.catalogue) - 1
    whole_numbers = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
    genetic = GA(POPULATION, sampling=first, crossover=SBX(**whole_numbers), mutation=PM(**whole_numbers))
    with EpanetEngine(problem) as engine:
        engine.violation(problem.uniform(0))  # loads the kernel
        sizing, began = Sizing(problem, engine), time.process_time()
        genetic.setup(sizing, termination=("n_gen", 10**9), seed=seed)
        while time.process_time() - began < seconds:
            genetic.next()
        return sizing.best, int(engine.counters[TESTED])


if __name__ == "__main__":
    parser = parser_with_networks(__doc__)
    paths = find_networks(parser, parser.parse_args().networks, [f"{name}.toml" for name in SECONDS])
    with plain_errors(parser):
        problems = list(map(wdnd_hpc.load_problem, paths))
    for problem, (name, seconds) in zip(problems, SECONDS.items(), strict=True):
        costs, tests = zip(*(evolve(problem, seed, seconds) for seed in SEEDS), strict=True)
        cost, tested = statistics.median(costs), statistics.median(tests)
        gap = cost / problem.best_known - 1
        print(
            f"{name:8} {seconds:3} s: median {cost:12,.0f} ({gap:+.1%} on the best known), {tested:,} tests",
            flush=True,
        )
