"""How the native engine's time for a test grows with the network, and where a Newton step's time goes.

    python analysis/benchmarks/engine_scaling.py

ILS+ runs on generated networks of each size, which take turns so that all see the same machine. Each makes
the same number of tests for each pipe, so that all are at the same stage of the search. It takes 15 minutes.
"""

import numpy as np
from engine_speed import ils_plus, load, seconds_of

from wdnd_hpc.compiled.kernel import kernel
from wdnd_hpc.compiled.lanes import ALL_LANES, WIDTH, spread
from wdnd_hpc.hydraulics.engine import FEASIBLE_TESTED, TESTED
from wdnd_hpc.hydraulics.native.decision import decide
from wdnd_hpc.hydraulics.native.elimination import solve
from wdnd_hpc.hydraulics.native.engine import NativeEngine
from wdnd_hpc.hydraulics.native.newton import balance, begin, couple, refresh, step
from wdnd_hpc.hydraulics.native.solver import load_periods

SIZES, SEEDS = (1000, 3000, 10_000), (1, 2, 3)
STAGES = {"first pass": 1, "descent": 9}
"""Tests for each pipe."""
TURNS_PER_PIPE_TEST = 20
PARTS = ("load", "losses", "assembly", "elimination", "flows", "verdict")


@kernel
def repeat(solver, parts, times):
    """Run the first so many parts of one step. No lane moves, so each time is like the last."""
    newton = solver.newton
    gauges = begin(newton, load_periods(solver, ALL_LANES))
    for _ in range(times):
        sheet = load_periods(solver, ALL_LANES)
        if parts >= 5:
            gauges = step(newton, sheet, 0, False)
        elif parts >= 2:
            refresh(newton, sheet, 0, newton.graph.looped_count)
        if 3 <= parts < 5:
            balance(newton, sheet)
            couple(newton, sheet)
        if parts == 4:
            solve(newton.jacobian)
        if parts == 6:
            decide(newton, sheet, gauges, ALL_LANES, spread(0))


def time_stage(searches, engines, tests_per_pipe):
    """By size: seconds a test, and the feasible share."""
    seconds = np.zeros(len(SIZES))
    for engine in engines.values():
        engine.counters[:] = 0
    for _ in range(tests_per_pipe * TURNS_PER_PIPE_TEST):
        for (size, _), search in searches.items():
            seconds[SIZES.index(size)] += seconds_of(search.advance, size // TURNS_PER_PIPE_TEST)
    counts = np.array([sum(engines[size, seed].counters for seed in SEEDS) for size in SIZES])
    return seconds / counts[:, TESTED], counts[:, FEASIBLE_TESTED] / counts[:, TESTED]


def time_parts(engines):
    """(sizes, parts): nanoseconds for each pipe."""
    for engine in engines.values():
        engine.solver.lane_period[:] = range(WIDTH)  # the heaviest block
    rounds = np.zeros((30, len(engines), len(PARTS)))
    for turn, k, part in np.ndindex(rounds.shape):
        solver = list(engines.values())[k].solver
        times = 200_000 // solver.sized_count
        rounds[turn, k, part] = seconds_of(repeat, solver, part + 1, times) / times / solver.sized_count * 1e9
    totals = np.median(rounds, axis=0).reshape(len(SIZES), len(SEEDS), -1).mean(axis=1)
    return np.diff(totals, prepend=0)


def main():
    problems = {(size, seed): load(size, seed) for size in SIZES for seed in SEEDS}
    engines = {key: NativeEngine(problem) for key, problem in problems.items()}
    searches = {key: ils_plus(problem, engines[key]) for key, problem in problems.items()}
    for search in searches.values():
        search.advance(30)  # past the uniform designs, and any compiling
    print(f"{'us a test (feasible)':22}" + "".join(f"{size:16}" for size in SIZES) + "  growth")
    for stage, tests_per_pipe in STAGES.items():
        seconds, feasible = time_stage(searches, engines, tests_per_pipe)
        cells = "".join(
            f"{1e6 * each:10.1f} ({share:.0%})" for each, share in zip(seconds, feasible, strict=True)
        )
        print(f"{stage:22}{cells}{seconds[-1] / seconds[0]:8.1f}", flush=True)
    print(f"\n{'ns a pipe':10}" + "".join(f"{part:>12}" for part in PARTS) + "  multiply-adds a pipe")
    for size, parts in zip(SIZES, time_parts(engines), strict=True):
        systems = [engines[size, seed].solver.newton.jacobian for seed in SEEDS]
        operations = np.mean([len(system.targets) + 3 * system.entry_count for system in systems]) / size
        print(f"{size:10}" + "".join(f"{each:12.1f}" for each in parts) + f"{operations:22.1f}")


if __name__ == "__main__":
    main()
