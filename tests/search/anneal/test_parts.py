import itertools
from dataclasses import replace

import numpy as np
import pytest

from tests.random_networks import catalogue, random_problem
from tests.samples import write
from wdnd_hpc.compiled.random import new_stream
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.hydraulics.insight import DOWN, UP
from wdnd_hpc.hydraulics.native.engine import NativeEngine
from wdnd_hpc.load import load_problem
from wdnd_hpc.search.anneal.ladder import ladder, steps_from
from wdnd_hpc.search.anneal.linear_model import new_linear_model
from wdnd_hpc.search.anneal.merging import Merging
from wdnd_hpc.search.anneal.routes import Routes
from wdnd_hpc.search.anneal.watchlist import Watchlist

TWO_CONSUMERS = """\
[JUNCTIONS]
A 0 15
B 0 15
[RESERVOIRS]
R 60
[PIPES]
RA R A 1000 100 130
RB R B 1050 100 130
AB A B 100 100 130
[OPTIONS]
Units LPS
"""


def finish(phase):
    while not phase.done:
        phase.advance(100)
    return phase


def test_equal_rows_are_one_rung(tmp_path):
    problem = replace(load_problem(write(tmp_path, TWO_CONSUMERS)), catalogue=catalogue(50, 100, 100, 200))
    rungs = ladder(problem)[0]
    assert rungs[:, DOWN].tolist() == [0, 0, 0, 1]
    assert rungs[:, UP].tolist() == [1, 3, 3, 3]


@pytest.mark.parametrize("seed", range(4))
def test_on_a_tree_the_forests_sizes_are_those_of_brute_force(tmp_path, seed):
    problem = random_problem(tmp_path, seed, catalogue(50, 80, 125, 200), junctions=5, chords=0)
    designs = sorted(np.array(list(itertools.product(range(4), repeat=5)), np.int16), key=problem.cost)
    with EpanetEngine(problem) as judge:
        optimum = next(design for design in designs if judge.test(design))
    routes = Routes(problem, new_stream(np.random.default_rng(0)))
    routes.begin(200, 1.0, 0.01)
    assert (finish(routes).design == optimum).all()


def test_two_consumers_come_to_share_one_main(tmp_path):
    problem = load_problem(write(tmp_path, TWO_CONSUMERS))
    routes = Routes(problem, new_stream(np.random.default_rng(0)))
    routes.begin(200, 1.0, 0.01)
    assert (routes.design > 0).tolist() == [True, True, False]
    assert (finish(routes).design > 0).tolist() == [True, False, True]


def test_the_linear_model_foresees_what_a_size_up_does(tmp_path):
    sizes = catalogue(60, 63, 100, 105)
    problem = random_problem(tmp_path, 4, sizes, junctions=20, chords=8, reservoirs=2, periods=10)
    engine, design = NativeEngine(problem), np.resize(np.int16([0, 2]), len(problem.sized))
    watched = Watchlist(engine, len(design))
    model = new_linear_model(problem, watched)

    def misses(design):
        for _ in range(3):
            engine.violation(design)
        watched.look(1.0)
        return engine.misses().by_period.copy()

    before = misses(design)
    limits, periods = watched.limit[:8].copy(), watched.period[:8].copy()
    assert limits.min() < problem.network.node_count < 2 * problem.network.node_count <= limits.max()
    model.effects.target[:] = steps_from(problem, design)
    engine.rung_effects(model.effects, watched.count)
    foreseen = np.array(model.effects.column[0, :, UP])
    found = [
        misses(design + step)[limits, periods] - before[limits, periods]
        for step in np.eye(len(design), dtype=np.int16)
    ]
    assert (np.abs(found - foreseen).max(axis=0) < 0.05 * np.abs(found).max(axis=0)).all()


def test_merging_takes_the_cheaper_half_of_each_design(tmp_path):
    problem = load_problem(write(tmp_path, TWO_CONSUMERS))
    merging = Merging(problem, NativeEngine(problem))
    merging.begin(np.int16([7, 9, 0]), np.int16([9, 7, 0]))
    assert finish(merging).found.tolist() == [7, 7, 0]
