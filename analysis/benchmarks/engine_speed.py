"""Designs that ILS+ tests a second on the native engine and on EPANET, and where the native time goes.

    python analysis/benchmarks/engine_speed.py [--networks DIR | NETWORK ...]

The search is first taken past its opening descent. Both engines then go on from that same state, in turns, so
that they see the same kind of designs and the same machine. A number in place of a network generates one with
so many pipes.

The native time is split by replaying a recorded stretch of the search: all its calls to the engine, then only
the designs that passed. The latter is the floor: each of those must be solved in every period.
"""

import tempfile
import time
from pathlib import Path

import numpy as np
from reference_networks import find_networks, parser_with_networks, plain_errors

import wdnd_hpc
from wdnd_hpc.generate.network import generate_network
from wdnd_hpc.generate.recipe import recipe_of_size
from wdnd_hpc.hydraulics.engine import FEASIBLE_TESTED, TESTED
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.hydraulics.native.engine import NativeEngine
from wdnd_hpc.search.algorithms import find_algorithm

NETWORKS = ("day-100.inp", "day-499.inp", "day-1009.inp", "modena.toml", "balerma.toml")
WARM_TESTS_PER_PIPE = 15
TURNS, NATIVE_SECONDS, EPANET_SECONDS = 5, 0.4, 1.2
RECORDED_TESTS = 20_000


class Recorder:
    """An engine that notes every call, and every design that passed."""

    def __init__(self, engine):
        self.engine, self.calls, self.passed = engine, [], []

    def test(self, design):
        self.calls.append(("test", design.copy()))
        if holds := self.engine.test(design):
            self.passed.append(("test", design.copy()))
        return holds

    def change_each(self, design, pipes, step, kept):
        trial = design.copy()
        self.calls.append(("change_each", design.copy(), pipes.copy(), step, kept.copy()))
        count = self.engine.change_each(design, pipes, step, kept)
        passing = pipes[kept[: len(pipes)]]
        if count:
            self.passed.append(("change_each", trial, passing, step, kept.copy()))
        return count


def ils_plus(problem, engine, state=None):
    search = find_algorithm("ils+").build(problem, engine, np.random.default_rng(1))
    if state:
        search.restore(state)
    return search


def seconds_of(function, *arguments):
    began = time.process_time()
    function(*arguments)
    return time.process_time() - began


def run_for(search, seconds, tests_at_once):
    spent = 0.0
    while spent < seconds:
        spent += seconds_of(search.advance, tests_at_once)
    return spent


def one_by_one(calls):
    """The passing designs as plain tests, which need no screening."""
    for name, design, *rest in calls:
        if name == "test":
            yield name, design
            continue
        pipes, step, _ = rest
        for pipe in pipes:
            design = design.copy()
            design[pipe] += step
            yield "test", design


def replay(engine, start, calls):
    engine.restore(start)
    bound = [
        (getattr(engine, name), [np.copy(a) if np.ndim(a) else a for a in rest]) for name, *rest in calls
    ]
    return seconds_of(lambda: [method(*arguments) for method, arguments in bound])


def shares_of_time(problem, engine, state):
    """The shares of the floor, of the rest of the engine's work, and of the search itself."""
    start, recorder = engine.save(), Recorder(engine)
    ils_plus(problem, recorder, state).advance(RECORDED_TESTS)
    passed, rounds = list(one_by_one(recorder.passed)), []
    for _ in range(3):
        engine.restore(start)
        whole = seconds_of(ils_plus(problem, engine, state).advance, RECORDED_TESTS)
        rounds.append([replay(engine, start, passed), replay(engine, start, recorder.calls), whole])
    floor, in_engine, whole = np.min(rounds, axis=0)
    return floor / whole, (in_engine - floor) / whole, 1 - in_engine / whole


def measure(problem):
    native = NativeEngine(problem)
    search = ils_plus(problem, native)
    search.advance(max(60_000, WARM_TESTS_PER_PIPE * len(problem.sized)))
    with EpanetEngine(problem) as epanet:
        baseline = ils_plus(problem, epanet, search.save())
        baseline.advance(1)
        epanet.test(baseline.current)
        native.counters[:] = epanet.counters[:] = 0
        turns = [
            (run_for(search, NATIVE_SECONDS, 2000), run_for(baseline, EPANET_SECONDS, 5))
            for _ in range(TURNS)
        ]
        fast, slow = np.sum(turns, axis=0) / [native.counters[TESTED], epanet.counters[TESTED]]
    feasible = native.counters[FEASIBLE_TESTED] / native.counters[TESTED]
    shares = "".join(f"{share:8.0%}" for share in shares_of_time(problem, native, search.save()))
    print(
        f"{problem.name:20}{fast * 1e6:10.2f}{slow * 1e6:10.0f}{slow / fast:7.0f}{feasible:9.0%}{shares}",
        flush=True,
    )


def load(name, seed=1):
    if not str(name).isdigit():
        return wdnd_hpc.load_problem(name)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"generated-{name}.inp"
        path.write_text(generate_network(recipe_of_size(int(name), 0.15, seed)))
        return wdnd_hpc.load_problem(path)


if __name__ == "__main__":
    parser = parser_with_networks(__doc__)
    parser.add_argument("network", nargs="*", help="in place of the reference networks")
    arguments = parser.parse_args()
    networks = arguments.network or find_networks(parser, arguments.networks, NETWORKS)
    print("us a test               native    EPANET  ratio feasible   floor  screen  search")
    with plain_errors(parser):
        for network in networks:
            measure(load(network))
