"""The native engine beside EPANET on utility models: speed, agreement, and the time that a week takes.

    python analysis/benchmarks/town_engine.py [TOWN ...] [--networks DIR] [--seconds 5]

Speed is the tests a second of ILS+, in the same time on each engine. Agreement is over the designs that a
native ILS+ holds at eight moments of that time, and over each with one pipe a size smaller.
"""

import re
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from reference_networks import find_networks, parser_with_networks

from wdnd_hpc import load_problem
from wdnd_hpc.hydraulics.engine import HYDRAULIC_SOLVES
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.hydraulics.operated.engine import OperatedEngine
from wdnd_hpc.hydraulics.operated.steady.state import datum_of
from wdnd_hpc.search.algorithms import find_algorithm
from wdnd_hpc.search.anneal.opening import own_diameters
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.run import Run

MOMENTS = 8


def speed_and_designs(problem, engine, seconds):
    with Run(problem, find_algorithm("ils+"), 1, engine) as run:
        designs = []
        for moment in range(1, MOMENTS + 1):
            run.advance(Budget(time_limit=seconds * moment / MOMENTS))
            designs.append((run.search.current if run.search.best is None else run.search.best).copy())
        return run.tested / run.clock.cpu_seconds, designs


def overturned(problem, judge, designs):
    """Counts of native passes and failures, and of those of each that EPANET overturns."""
    engine, rng, counts = OperatedEngine(problem), np.random.default_rng(1), np.zeros((2, 2), dtype=int)
    for design in designs:
        smaller = design.copy()
        smaller[rng.choice(np.flatnonzero(design))] -= 1
        for each in (design, smaller):
            holds = engine.test(each)
            counts[int(holds)] += 1, holds != judge.test(each)
    return counts


def largest_errors(problem, judge):
    """With the file's own diameters: in a head at the start, and in a level at any step that both take."""
    engine, design, network = OperatedEngine(problem), own_diameters(problem), problem.network
    engine.violation(design)
    day, seen, place = engine.save(), judge.assess(design), engine.layout.place
    heads = day["unknowns"][:, -engine.layout.graph.core_count :] + datum_of(network)
    periods = list(judge.periods(design))
    core = np.flatnonzero(place[: network.junction_count] < heads.shape[1])
    _, ours, theirs = np.intersect1d(day["time"], [period.time for period in periods], return_indices=True)
    tanks = network.equipment.tanks
    levels = heads[:, place[[tank.node for tank in tanks]]] - [tank.bottom for tank in tanks]
    first = np.abs(heads[0, place[core]] - periods[0].head[core]).max()
    return first, np.abs(levels[ours] - np.array(seen.levels)[theirs]).max()


def week_over_day(path):
    work = []
    with tempfile.TemporaryDirectory() as folder:
        for hours in (24, 168):
            copy = Path(folder) / "town.inp"
            copy.write_bytes(re.sub(rb"(?im)^\s*Duration.*$", b"Duration %d:00" % hours, path.read_bytes()))
            problem = load_problem(copy)
            design, engines = own_diameters(problem), [OperatedEngine(problem) for _ in range(3)]
            seconds = min(cpu_seconds(engine, design) for engine in engines)
            work.append((seconds, engines[0].counters[HYDRAULIC_SOLVES]))
    return np.divide(work[1], work[0])


def cpu_seconds(engine, design):
    start = time.process_time()
    engine.violation(design)
    return time.process_time() - start


def main():
    parser = parser_with_networks(__doc__)
    parser.add_argument("towns", nargs="*", default=("net3", "c-town", "l-town", "ky2", "ky4", "net6"))
    parser.add_argument("--seconds", type=float, default=5)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for town in arguments.towns:
        path = find_networks(parser, arguments.networks, [f"towns/{town}.toml"])[0]
        problem = load_problem(path, tank_levels="free")
        native, designs = speed_and_designs(problem, "native", arguments.seconds)
        epanet, _ = speed_and_designs(problem, "epanet", arguments.seconds)
        with EpanetEngine(problem) as judge:
            (fails, passes), (head, level) = (
                overturned(problem, judge, designs),
                largest_errors(problem, judge),
            )
        slower, more = week_over_day(path.with_suffix(".inp"))
        print(
            f"{town:7} tests/s {native:7.0f} against {epanet:6.1f}: {native / epanet:4.0f} times;  "
            f"overturned: {passes[1]} of {passes[0]} passes, {fails[1]} of {fails[0]} failures;  "
            f"head {1000 * head:.2f} mm, level {1000 * level:.2f} mm;  "
            f"a week takes {slower:.1f} times as long as a day, in {more:.1f} times the steps",
            flush=True,
        )


if __name__ == "__main__":
    main()
