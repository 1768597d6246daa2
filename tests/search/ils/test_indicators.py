from wdnd_hpc.load import load_problem
from wdnd_hpc.search.algorithms import find_algorithm
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.run import Run


def result_on_day_100(shared, engine, tests):
    with Run(load_problem(shared / "networks/day-100.inp"), find_algorithm("ils+"), 1, engine) as run:
        run.advance(Budget(max_tests=tests))
        return run.result()


def test_ils_plus_works_as_the_papers_does(shared):
    """The paper has 44 tests an iteration, 14% of them feasible."""
    result = result_on_day_100(shared, "native", 100_000)
    assert result.feasible
    assert 40 <= result.tested / result.iterations <= 65
    assert 0.09 <= result.feasibility_rate <= 0.16


def test_on_epanet_a_test_takes_as_many_solves_as_in_the_paper(shared):
    """The paper has 11."""
    result = result_on_day_100(shared, "epanet", 6000)
    assert 9 <= result.hydraulic_solves / result.tested <= 16
