"""Every test that the search makes is one that the paper's pseudocode could have made."""

import itertools

import numpy as np
import pytest

from tests.search.ils.toy import RuleEngine, random_problem, rugged_rule
from wdnd_hpc.search.algorithms import find_algorithm

# name: f, ν, whether pipes are raised together
PAPER = {
    "ils": (1, 0, False),
    "ils+": (4, 3, True),
    "ils-redu": (4, 0, False),
    "ils-pool": (1, 3, False),
    "ils-pert": (1, 0, True),
    "ils-spt": (1, 0, False),
}


class Audit:
    """The pseudocode, line by line, with each random choice read from the search that it follows."""

    def __init__(self, problem, name, seed):
        self.problem, self.engine = problem, RuleEngine(rugged_rule(problem, seed))
        self.search = find_algorithm(name).build(problem, self.engine, np.random.default_rng(seed))
        self.largest, self.m = len(problem.catalogue) - 1, int(0.05 * len(problem.sized))

    def next_test(self):
        self.search.advance(1)
        design, holds = self.engine.log[-1]
        return np.array(design), holds

    def initial_solution(self):
        for pipe_type in reversed(range(self.largest + 1)):
            trial, holds = self.next_test()
            assert (trial == pipe_type).all()
            if not holds:
                break
            design = trial
        return design

    def local_search(self, design, factor):
        tabu, improve = set(), True
        while improve:
            improve = False
            left = set(np.flatnonzero(design + 1 > factor)) - tabu
            while left:
                trial, holds = self.next_test()
                (pipe,) = np.flatnonzero(trial != design)
                assert trial[pipe] == design[pipe] - factor
                left.remove(pipe)
                if holds:
                    design, improve = trial, True
                else:
                    tabu.add(pipe)
        return design

    def raise_together(self, design):
        while True:
            trial, holds = self.next_test()
            raised = trial - design
            assert set(raised) <= {0, 1}
            assert trial.max() <= self.largest
            assert self.m - (design == self.largest).sum() <= raised.sum() <= self.m
            if holds:
                return trial

    def raise_one_by_one(self, design):
        iterations, tried = self.search.iterations, set()
        while self.search.iterations == iterations:
            trial, holds = self.next_test()
            (pipe,) = np.flatnonzero(trial != design)
            assert trial[pipe] == design[pipe] + 1 <= self.largest
            assert pipe not in tried
            tried.add(pipe)
            design = trial if holds else design
        assert len(tried) == self.m or design.max() == self.largest
        return design


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", PAPER)
def test_the_search_follows_the_pseudocode(name, seed):
    problem = random_problem(seed, nodes=40, pipes=64, types=12)
    audit, cost = Audit(problem, name, seed), problem.cost
    factor, pool_size, together = PAPER[name]
    if factor > 1:  # leave room for steps of four
        rule = audit.engine.rule
        audit.engine.rule = lambda design: rule(design) or float(np.ptp(design) == 0 and design[0] < 8)
    candidate = current = best = audit.initial_solution()
    pool = [best] * pool_size
    for iteration in range(30):
        assert audit.search.iterations == iteration
        candidate = audit.local_search(candidate, factor)
        factor = max(factor // 2, 1)
        state = audit.search.save()
        if cost(candidate) < cost(current):
            if cost(candidate) < cost(best):
                best = candidate
            else:
                pool[int(np.argmax([cost(member) for member in pool]))] = candidate
            assert np.array_equal(state["current"], candidate)
        else:
            assert any(np.array_equal(state["current"], choice) for choice in [*pool, best])
        current = state["current"]
        assert np.array_equal(audit.search.best, best)
        assert state["pool"].tolist() == [member.tolist() for member in pool]
        candidate = audit.raise_together(current) if together else audit.raise_one_by_one(current)


def test_the_best_is_the_cheapest_design_passed_so_far_even_inside_a_local_search():
    problem = random_problem(5)
    engine = RuleEngine(rugged_rule(problem, 5))
    search = find_algorithm("ils+").build(problem, engine, np.random.default_rng(5))
    assert search.best is None
    assert engine.log == []
    cheapest = np.inf
    for _ in range(500):
        search.advance(1)
        design, holds = engine.log[-1]
        cheapest = min(cheapest, problem.cost(np.array(design))) if holds else cheapest
        assert problem.cost(search.best) == pytest.approx(cheapest)


def test_ils_plus_finds_the_optimum_of_a_tiny_problem():
    problem = random_problem(7, nodes=4, pipes=5, types=4)

    def rule(design):
        return max(0.0, np.array([5, 3, 1, 1, 2]) @ (1 / (design + 1.0)) - 6.5)

    designs = map(np.array, itertools.product(range(4), repeat=5))
    optimum = min(problem.cost(design) for design in designs if rule(design) == 0)
    search = find_algorithm("ils+", {"alpha": 0.7}).build(problem, RuleEngine(rule), np.random.default_rng(1))
    search.advance(2000)
    assert problem.cost(search.best) == pytest.approx(optimum)
