import itertools
from dataclasses import replace

import numpy as np
import pytest

from tests.random_networks import SIZES, catalogue, random_problem, with_limits
from tests.samples import WORKS, write
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.load import load_problem
from wdnd_hpc.search.algorithms import find_algorithm
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.run import Run

ANNEAL = find_algorithm("anneal")
TOWN = {"junctions": 30, "chords": 10, "reservoirs": 2, "periods": 10}


def solved(problem, tests, engine="auto", algorithm=ANNEAL):
    with Run(problem, algorithm, 1, engine) as run:
        run.advance(Budget(max_tests=tests))
        return run.result()


def brute_force(problem):
    designs = np.array(list(itertools.product(range(len(problem.catalogue)), repeat=len(problem.sized))))
    with EpanetEngine(problem) as judge:
        cheapest_first = sorted(designs.astype(np.int16), key=problem.cost)
        return next(problem.cost(design) for design in cheapest_first if judge.test(design))


@pytest.mark.parametrize("engine", ["native", "epanet"])
@pytest.mark.parametrize("seed", range(6))
def test_it_finds_the_optimum_that_brute_force_finds(tmp_path, seed, engine):
    law, sizes = ("H-W", "D-W")[seed % 2], catalogue(40, 63, 90, 125, 200)
    shape = {"junctions": 4, "chords": 2, "periods": 1 + seed % 3, "law": law, "awkward": seed > 3}
    problem = random_problem(tmp_path, seed, sizes, **shape)
    assert solved(problem, 4000, engine).cost == pytest.approx(brute_force(problem))


@pytest.mark.parametrize(("engine", "tests"), [("native", 22_000), ("epanet", 900)])
def test_neither_slices_nor_restarts_change_its_path(tmp_path, engine, tests):
    problem, rng = random_problem(tmp_path, 2, **TOWN), np.random.default_rng(0)
    with Run(problem, ANNEAL, 1, engine) as whole:
        whole.advance(Budget(max_tests=tests))
        expected = whole.save()
    assert whole.search.iterations >= 3
    state, done = None, False
    while not done:
        with Run(problem, ANNEAL, 1, engine) as run:
            if state:
                run.restore(state)
            done = run.advance(Budget(max_tests=tests), should_pause=lambda: rng.random() < 0.04)
            state = run.save()
    for clocked in ("seconds", "trace"):
        del state[clocked], expected[clocked]
    np.testing.assert_equal(state, expected)


def test_the_currency_makes_no_difference(tmp_path):
    problem = random_problem(tmp_path, 2, **TOWN)
    in_yen = replace(problem, catalogue=replace(SIZES, cost_per_m=SIZES.cost_per_m * 2**14))
    assert solved(problem, 3000).diameters_mm == solved(in_yen, 3000).diameters_mm


@pytest.mark.parametrize("law", ["H-W", "D-W"])
def test_it_keeps_every_kind_of_limit_and_is_no_dearer_than_ils_plus(tmp_path, law):
    problem = random_problem(tmp_path, 5, fixed_pipes=["P20", "P35"], law=law, awkward=True, **TOWN)
    with EpanetEngine(problem) as judge:
        highest = judge.assess(solved(problem, 300).design).highest.value
    ceiling = np.where(np.arange(30) == 29, highest - 0.3, np.inf)
    floor = np.where(np.arange(30) % 4 == 0, 25.0, 20.0)
    floor[7] = -np.inf
    problem = with_limits(problem, min_pressure=floor, max_pressure=ceiling, max_velocity=1.9)
    result = solved(problem, 20_000)
    assert result.feasible
    assert "P20" not in result.diameters_mm
    assert result.cost <= solved(problem, 20_000, algorithm=find_algorithm("ils+")).cost


def test_with_pumps_and_tanks_it_improves_on_the_files_own_diameters(tmp_path):
    problem = load_problem(write(tmp_path, WORKS), min_pressure=10)
    first, later = solved(problem, 1), solved(problem, 300)
    assert later.engine == "native"
    assert first.diameters_mm["P0"] == 300
    assert later.cost < first.cost


@pytest.mark.parametrize("engine", ["native", "epanet"])
def test_it_gives_up_on_a_hopeless_problem_and_says_why(tmp_path, engine):
    result = solved(random_problem(tmp_path, 1, catalogue(20, 25)), 10**9, engine)
    assert not result.feasible
    assert "junction" in result.reason or "pipe" in result.reason


@pytest.mark.parametrize("sizes", [catalogue(300), catalogue(300, 300), catalogue(300, 400)])
@pytest.mark.parametrize("junctions", [1, 6])
def test_a_run_ends_where_there_is_nothing_to_choose(tmp_path, sizes, junctions):
    problem = random_problem(tmp_path, 1, sizes, junctions=junctions, chords=0)
    result = solved(problem, 2000)
    assert (result.tested, result.cost) == (2000, problem.cost(problem.uniform(0)))
