import numpy as np
import pytest

from tests.random_networks import random_problem
from wdnd_hpc.search.algorithms import find_algorithm
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.run import Run


@pytest.fixture
def problem(tmp_path):
    return random_problem(tmp_path, 1, periods=3)


class Boaster:
    """Tests the largest design, and from its fifth test on claims that the smallest holds."""

    iterations = 0

    def __init__(self, problem, engine, rng):
        self.problem, self.engine = problem, engine
        self.current = problem.uniform(0)

    def advance(self, work):
        self.engine.test(self.problem.uniform(7))

    @property
    def best(self):
        return self.problem.uniform(7 if self.engine.counters[0] < 5 else 0)

    def save(self):
        return {}

    def restore(self, state):
        pass


def test_a_best_that_epanet_refuses_is_never_reported(problem):
    with Run(problem, find_algorithm("tests.search.test_run:Boaster"), 1) as run:
        run.advance(Budget(max_tests=20))
        result = run.result()
    assert result.feasible
    assert result.cost == problem.cost(problem.uniform(7))


@pytest.mark.parametrize("name", ["ils+", "anneal"])
def test_a_run_stops_at_exactly_its_tests_and_its_trace_falls_to_its_cost(problem, name):
    with Run(problem, find_algorithm(name), 1) as run:
        assert run.advance(Budget(max_tests=777))
        result, (seconds, tested, cost) = run.result(), np.array(run.trace).T
    assert result.tested == 777
    assert (np.diff(cost) < 0).all()
    assert (np.diff(seconds) >= 0).all()
    assert tested[-1] <= 777
    assert cost[-1] == result.cost


def test_a_pause_is_not_the_end_and_time_is_carried_over(problem):
    with Run(problem, find_algorithm("ils+"), 1) as first, Run(problem, find_algorithm("ils+"), 1) as second:
        assert not first.advance(Budget(time_limit=100), should_pause=lambda: first.tested > 1000)
        second.restore(first.save())
        assert second.advance(Budget(time_limit=first.clock.cpu_seconds))
        assert second.tested == first.tested
