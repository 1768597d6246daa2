"""The path of a search does not depend on where it is cut, saved and restored."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.search.ils.toy import RuleEngine, random_problem, rugged_rule, toy_problem
from wdnd_hpc.search.algorithms import find_algorithm
from wdnd_hpc.search.ils.settings import VARIANTS
from wdnd_hpc.search.state import restore_generator, save_generator

ALGORITHMS = [find_algorithm(name) for name in VARIANTS] + [
    find_algorithm("ils+", {"alpha": 0.2, "dispersed_probability": 0.5}, "mixed")
]


def run_in_slices(problem, algorithm, rule, slices, *, rebuild):
    engine, rng = RuleEngine(rule), np.random.default_rng(1)
    search = algorithm.build(problem, engine, rng)
    for work in slices:
        before = len(engine.log)
        search.advance(work)
        assert len(engine.log) == before + work
        if rebuild:
            state, generator = search.save(), save_generator(rng)
            rng = np.random.default_rng(99)
            search = algorithm.build(problem, engine, rng)
            search.restore(state)
            restore_generator(rng, generator)
    return engine.log, search


def assert_same_run(one, other):
    assert one[0] == other[0]
    np.testing.assert_equal(one[1].save(), other[1].save())
    np.testing.assert_equal(one[1].best, other[1].best)


@pytest.mark.parametrize("algorithm", ALGORITHMS, ids=lambda algorithm: algorithm.name)
def test_restoring_after_every_test_changes_nothing(algorithm):
    problem = random_problem(1, nodes=10, pipes=14)
    rule = rugged_rule(problem, 1)
    whole = run_in_slices(problem, algorithm, rule, [300], rebuild=False)
    assert whole[1].iterations > 8
    assert_same_run(whole, run_in_slices(problem, algorithm, rule, [1] * 300, rebuild=True))


@settings(max_examples=40)
@given(
    st.sampled_from(ALGORITHMS),
    st.integers(0, 1000),
    st.lists(st.integers(1, 150), min_size=4, max_size=15),
    st.booleans(),
)
def test_any_cuts_give_the_same_path(algorithm, seed, slices, rebuild):
    problem = random_problem(seed, fixed=[3, 7])
    rule = rugged_rule(problem, seed)
    whole = run_in_slices(problem, algorithm, rule, [sum(slices)], rebuild=False)
    assert_same_run(whole, run_in_slices(problem, algorithm, rule, slices, rebuild=rebuild))


def test_the_search_for_a_start_resumes_too():
    problem = random_problem(2)

    def rule(design):
        return abs(design[4] - 6) + abs(design[9] - 2)

    whole = run_in_slices(problem, ALGORITHMS[1], rule, [600], rebuild=False)
    assert whole[1].iterations > 0
    assert_same_run(whole, run_in_slices(problem, ALGORITHMS[1], rule, [3] * 200, rebuild=True))


def test_a_saved_state_does_not_change_as_the_search_goes_on():
    problem = random_problem(3)
    _, search = run_in_slices(problem, ALGORITHMS[1], rugged_rule(problem, 3), [400], rebuild=False)
    state = search.save()
    copy = {name: values.copy() for name, values in state.items()}
    search.advance(400)
    np.testing.assert_equal(state, copy)
    assert state["pool"].shape == (3, 40)


@pytest.mark.parametrize("types", [1, 2])
@pytest.mark.parametrize(
    "algorithm",
    [*ALGORITHMS, find_algorithm("ils+", {"dispersed_probability": 0}, "concentrated")],
    ids=lambda algorithm: algorithm.name,
)
def test_a_search_with_nothing_to_choose_still_spends_its_tests(algorithm, types):
    problem = toy_problem([(1, 0)], [100], types=types)
    _, search = run_in_slices(problem, algorithm, lambda design: 0, [7, 1, 20], rebuild=True)
    assert search.best.tolist() == [0]
