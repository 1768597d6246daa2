"""Is the EPANET engine as fast as EPANET allows, and are its quick verdicts right?

    python analysis/benchmarks/epanet_baseline.py [--networks DIR | NETWORK ...]

The designs are one pipe away from a local optimum, where verdicts are closest. "bare" is EN_initH and EN_runH
alone at EPANET's default accuracy, over as many periods as the engine solved, with no result read.
"""

import ctypes
import time

import numpy as np
from reference_networks import find_networks, parser_with_networks, plain_errors

import wdnd_hpc
from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.library import library
from wdnd_hpc.epanet.project import Project
from wdnd_hpc.hydraulics.engine import HYDRAULIC_SOLVES
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine

NETWORKS = ("day-100.inp", "day-499.inp", "day-1009.inp", "modena.toml", "balerma.toml", "kl.inp")
DESIGNS = 200


def near_designs(problem):
    optimum = wdnd_hpc.solve(problem, algorithm="ils+", max_tests=50_000).design
    rng = np.random.default_rng(0)
    for _ in range(DESIGNS):
        design, pipe = optimum.copy(), rng.choice(np.flatnonzero(optimum))
        design[pipe] = min(design[pipe] + rng.choice([-1, -1, 1]), len(problem.catalogue) - 1)
        yield design


def bare_seconds(project, problem, design, periods):
    diameters = problem.catalogue.diameter[design] / project.units.diameter
    for link, diameter in zip(problem.sized.tolist(), diameters, strict=True):
        project.call("setlinkvalue", link + 1, codes.DIAMETER, ctypes.c_double(diameter))
    epanet, handle, seconds = library(), project.handle, ctypes.byref(ctypes.c_long())
    began = time.process_time()
    epanet.EN_initH(handle, codes.FRESH_FLOWS)
    for _ in range(periods):
        epanet.EN_runH(handle, seconds)
        epanet.EN_nextH(handle, seconds)
    return time.process_time() - began


def measure(path):
    problem = wdnd_hpc.load_problem(path)
    ours = bare = wrong = solves = 0
    with EpanetEngine(problem) as engine, Project(problem.network.text) as project:
        engine.test(problem.uniform(0))
        for design in near_designs(problem):
            truth = engine.assess(design).feasible
            engine.test(design)  # so that the timed test, like one in a search, has few pipes to set
            before, began = engine.counters[HYDRAULIC_SOLVES], time.process_time()
            wrong += engine.test(design) != truth
            ours += time.process_time() - began
            periods = min(engine.counters[HYDRAULIC_SOLVES] - before, problem.network.period_count)
            bare += bare_seconds(project, problem, design, periods)
            solves += periods
    each = 1e6 / solves
    print(f"{problem.name:10} {ours * each:10.1f} {bare * each:10.1f} {ours / bare:7.2f} {wrong:6}")


if __name__ == "__main__":
    parser = parser_with_networks(__doc__)
    parser.add_argument("network", nargs="*", help="in place of the reference networks")
    arguments = parser.parse_args()
    networks = arguments.network or find_networks(parser, arguments.networks, NETWORKS)
    print(f"{'network':10} {'us a solve':>10} {'bare':>10} {'ratio':>7} {'wrong':>6} (of {DESIGNS} verdicts)")
    with plain_errors(parser):
        for network in networks:
            measure(network)
