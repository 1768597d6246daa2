from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

from tests.search.ils.toy import RuleEngine, random_problem, toy_problem
from wdnd_hpc.compiled.random import new_stream
from wdnd_hpc.search.ils.perturbation import Perturbation
from wdnd_hpc.search.ils.selection import new_levels
from wdnd_hpc.search.ils.settings import Settings
from wdnd_hpc.search.ils.surroundings import breadth_first_levels, new_graph, pick_expensive_pipe

CHAIN = [(node + 1, node) for node in range(8)]


def raised_sets(problem, settings, *, holds, repeats=1):
    """The pipes raised in each test of some perturbations of the smallest design, and the last outcome."""
    rng, design = np.random.default_rng(1), problem.uniform(0)
    engine = RuleEngine(lambda _: float(not holds))
    perturbation = Perturbation(problem, engine, design, settings, new_stream(rng), rng)
    for _ in range(repeats):
        design[:] = 0
        perturbation.begin()
        while not perturbation.done:
            perturbation.advance(1)
    return [frozenset(np.flatnonzero(trial).tolist()) for trial, _ in engine.log], design


def test_a_dispersed_perturbation_makes_every_subset_as_likely():
    settings = Settings(alpha=0.25, dispersed_probability=1)
    sets, _ = raised_sets(toy_problem(CHAIN, [10] * 8), settings, holds=True, repeats=2800)
    seen = Counter(sets)
    assert {len(each) for each in seen} == {2}
    assert len(seen) == 28
    assert chisquare(list(seen.values())).pvalue > 0.001


@pytest.mark.parametrize(("dispersed", "pipes"), [(1, 8), (0, 7)])
def test_after_failures_pipes_are_ruled_out_then_m_is_halved_then_nothing_changes(dispersed, pipes):
    settings = Settings(alpha=0.5, dispersed_probability=dispersed)
    sets, design = raised_sets(toy_problem(CHAIN, [10] * 8), settings, holds=False)
    assert [len(each) for each in sets] == [min(m, left) for m in (4, 2, 1) for left in range(pipes, 0, -1)]
    assert len(set(sets[-pipes:])) == pipes
    assert not design.any()


def test_a_concentrated_perturbation_raises_the_neighbours_of_an_expensive_pipe():
    problem = toy_problem(CHAIN, [1, 2, 50, 60, 70, 80, 90, 3])
    sets, _ = raised_sets(problem, Settings(alpha=0.25, dispersed_probability=0), holds=True, repeats=200)
    assert set(sets) == {frozenset((centre - 1, centre + 1)) for centre in range(2, 7)}


def test_the_expensive_pipes_are_those_within_alpha_if_they_are_more_than_five():
    costs, rng = np.array([0.0, 79, 80, 85, 90, 92, 95, 99, 100]), np.random.default_rng(1)
    assert {pick_expensive_pipe(costs, 0.2, rng) for _ in range(300)} == set(range(2, 9))


@pytest.mark.parametrize("seed", range(5))
def test_levels_are_distances_from_the_ends_of_the_pipe_through_fixed_pipes_too(seed):
    problem = random_problem(seed, fixed=[0, 1, 30])
    ends = list(zip(problem.network.start.tolist(), problem.network.end.tolist(), strict=True))
    levels = new_levels(problem, new_stream(np.random.default_rng(1)))
    count = breadth_first_levels(new_graph(problem), 5, levels)
    distance = nx.multi_source_dijkstra_path_length(nx.Graph(ends), set(ends[problem.sized[5]]))
    expected = {pipe: min(distance[node] for node in ends[link]) for pipe, link in enumerate(problem.sized)}
    del expected[5]
    assert sorted(zip(levels.pipe[:count], levels.level[:count], strict=True)) == sorted(expected.items())
    assert (np.diff(levels.level[:count]) >= 0).all()
