from dataclasses import replace

import numpy as np
import pytest

from wdnd_hpc import load_problem, solve
from wdnd_hpc.hydraulics.parts import engine_for_part
from wdnd_hpc.search.algorithms import find_algorithm
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.districts import Districts, search
from wdnd_hpc.search.run import Run


def by_districts(problem):
    return Run(problem, find_algorithm("wdnd_hpc.search.districts:Districts"), seed=1)


def is_same(state, other):
    untimed = state.keys() - {"seconds", "trace"}
    return state.keys() == other.keys() and all(np.array_equal(state[name], other[name]) for name in untimed)


def test_districts_come_near_the_search_of_the_whole_and_resume_exactly(mesh):
    with by_districts(mesh) as unbroken:
        unbroken.advance(Budget(max_tests=600))
        result, expected, state = unbroken.result(), unbroken.save(), None
    assert result.tested == 600
    assert result.cost == unbroken.trace[-1][2] < 1.03 * solve(mesh, max_tests=100).cost
    for tests in (1, 9, 40, 111, 290, 433, 600):
        with by_districts(mesh) as run:
            if state:
                run.restore(state)
            run.advance(Budget(max_tests=tests))
            state = run.save()
    assert is_same(state, expected)


def test_a_search_that_was_saved_whole_goes_on_whole(mesh, monkeypatch):
    with Run(mesh, find_algorithm("anneal"), seed=1) as whole:
        whole.advance(Budget(max_tests=30))
        state = whole.save()
        whole.advance(Budget(max_tests=80))
    monkeypatch.setattr(search, "FEWEST_PIPES", 100)
    with Run(mesh, find_algorithm("anneal"), seed=1) as run:
        assert isinstance(run.search, Districts)
        run.restore(state)
        run.advance(Budget(max_tests=80))
        assert is_same(run.save(), whole.save())


def test_where_the_waves_find_nothing_the_whole_search_takes_over(mesh, monkeypatch):
    monkeypatch.setattr("wdnd_hpc.search.districts.waves.MOST_REPAIRS", 0)
    monkeypatch.setattr(search, "PATIENCE", 1)
    with by_districts(replace(mesh, limits=replace(mesh.limits, max_velocity=0.001))) as run:
        run.advance(Budget(max_tests=5000), lambda: run.search.iterations > 1)
        assert run.search.waves.round == 1
        assert run.search.iterations == 2
        assert run.search.best is None


@pytest.mark.parametrize("name", ["balerma.toml", "modena.toml"])
def test_other_laws_limits_and_fixed_pipes_are_taken_by_districts_too(shared, name):
    problem = load_problem(shared / "networks" / name)
    network = replace(problem.network, diameter=np.full(len(problem.sized), problem.catalogue.diameter[-1]))
    problem = replace(problem, network=network, sized=problem.sized[np.arange(len(problem.sized)) % 50 > 0])
    run = Districts(problem, engine := engine_for_part(problem), np.random.default_rng(1))
    while run.iterations < 3:
        run.advance(1000)
    assert run.is_in_waves
    assert engine.test(run.best)
    assert problem.cost(run.best) < 1.06 * problem.best_known
