from dataclasses import replace

import numpy as np
import pytest

from tests.search.ils.toy import RuleEngine, random_problem
from wdnd_hpc.load import load_problem
from wdnd_hpc.search.algorithms import find_algorithm
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.protocol import NoFeasibleDesignError
from wdnd_hpc.search.run import Run
from wdnd_hpc.search.start import MOST_PATIENCE, InitialSolution


def begin(rule, problem=None):
    engine = RuleEngine(rule)
    return InitialSolution(problem or random_problem(1), engine, np.random.default_rng(1)), engine


@pytest.mark.parametrize(
    ("holding", "chosen", "tests"),
    [({7, 6, 5, 2}, 5, 4), (set(range(8)), 0, 8), ({4, 3}, 3, 6), ({0}, 0, 8)],
    ids=["stops at the first failure", "the smallest holds", "the largest fails", "only the smallest holds"],
)
def test_the_start_is_the_last_uniform_design_that_holds(holding, chosen, tests):
    start, _ = begin(lambda design: design[0] not in holding)
    assert start.advance(100) == tests
    assert start.done
    assert (start.design == chosen).all()


def test_the_few_pipes_that_matter_are_found_among_thousands():
    problem = random_problem(1, nodes=2000, pipes=3000)
    start, _ = begin(lambda design: max(0, design[17] - 1, 6 - design[2900]), problem)
    start.advance(1000)
    assert start.done
    assert start.design[17] <= 1
    assert start.design[2900] >= 6


def test_a_hopeless_search_gives_up_with_the_closest_design():
    start, engine = begin(lambda design: 1 + abs(design[0] - 3))
    with pytest.raises(NoFeasibleDesignError):
        start.advance(10 * MOST_PATIENCE)
    assert len(engine.log) < 2 * MOST_PATIENCE
    assert not start.feasible
    assert start.design[0] == 3


@pytest.mark.parametrize("change", [{"elevation": np.full(23, 31.0)}, {"demand": np.ones((2, 23))}])
def test_too_high_a_junction_or_too_narrow_a_feed_ends_the_search_at_once(change):
    problem = random_problem(1)
    start, engine = begin(lambda design: 1, replace(problem, network=replace(problem.network, **change)))
    with pytest.raises(NoFeasibleDesignError):
        start.advance(100)
    assert len(engine.log) == len(problem.catalogue)


@pytest.mark.parametrize(("max_velocity", "tests"), [(2, 13), (1.2, 1500)])
def test_modena_gets_a_start_though_its_largest_pipes_fail(shared, max_velocity, tests):
    problem = load_problem(shared / "networks/modena.toml", max_velocity=max_velocity)
    with Run(problem, find_algorithm("ils+"), seed=1, engine="epanet") as run:
        assert not run.judge.assess(problem.uniform(12)).feasible
        run.advance(Budget(max_tests=tests))
        assert run.result().feasible
