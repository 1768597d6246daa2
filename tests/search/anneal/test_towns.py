import itertools

import numpy as np
import pytest

from tests.random_towns import town_inp, town_problem
from tests.samples import WNTR_NETWORKS
from wdnd_hpc import load_problem, solve
from wdnd_hpc.generate.network import generate_network
from wdnd_hpc.generate.recipe import recipe_named
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.search.algorithms import find_algorithm
from wdnd_hpc.search.anneal.opening import own_diameters
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.run import Run

pytestmark = pytest.mark.filterwarnings("ignore::wdnd_hpc.errors.InputWarning")

TOWN = generate_network(recipe_named("TOWN-P60-M15-Z3-1"))


def test_the_cheapest_design_of_a_tiny_town_is_found(tmp_path):
    brief = "[[pipes]]\nids = ['*']\noptions = ['keep']\n"
    brief += "[[pipes]]\nids = ['P0', 'P12', 'PT']\noptions = ['size']\n"
    problem = town_problem(
        tmp_path, town_inp(1, "level control"), brief, allow_existing=True, min_pressure=38
    )
    every = sorted(np.array(list(itertools.product(range(8), repeat=3)), dtype=np.int16), key=problem.cost)
    with EpanetEngine(problem) as judge:
        cheapest = next(filter(judge.test, every))
    assert cheapest.any()
    assert solve(problem, max_tests=1500).cost == pytest.approx(problem.cost(cheapest))


def test_fitting_needs_fewer_tests_than_a_search_without_it(tmp_path):
    problem = town_problem(tmp_path, TOWN)
    assert solve(problem, max_tests=100).cost < solve(problem, max_tests=400, engine="epanet").cost


@pytest.mark.parametrize(
    ("algorithm", "brief"), [("anneal", ""), ("anneal", "[fire]\nflow = 5"), ("ils+", "")]
)
def test_a_run_resumes_exactly(tmp_path, algorithm, brief):
    problem, tests = town_problem(tmp_path, TOWN, brief), 900
    with Run(problem, find_algorithm(algorithm), 3) as whole:
        whole.advance(Budget(max_tests=tests))
        expected = whole.save()
    state = None
    for stop in (7, 55, 230, 610, tests):
        with Run(problem, find_algorithm(algorithm), 3) as part:
            if state:
                part.restore(state)
            part.advance(Budget(max_tests=stop))
            state = part.save()
    for name in expected.keys() - {"seconds", "trace"}:
        np.testing.assert_array_equal(state[name], expected[name], err_msg=name)


def test_own_diameters_that_just_miss_eased_limits_are_mended():
    problem = load_problem(WNTR_NETWORKS / "ky10.inp", pressure_at="customers", allow_existing=True)
    assert solve(problem, max_tests=1).feasible is False
    assert solve(problem, max_tests=40).cost < 1.01 * problem.cost(own_diameters(problem))
