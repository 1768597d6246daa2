import networkx as nx
import numpy as np
import pytest

from tests.search.ils.toy import RuleEngine, random_problem, toy_problem
from wdnd_hpc.search.algorithms import find_algorithm
from wdnd_hpc.search.ils.path_list import path_list

LINKS = [(3, 0), (0, 1), (0, 1), (1, 2), (4, 2)]


def on_path(lengths, demands, **options):
    problem = toy_problem(LINKS, lengths, demands=demands, sources=2, **options)
    return np.flatnonzero(path_list(problem.network, 0.05)).tolist()


def test_the_path_leads_to_the_nearest_reservoir_by_the_shorter_of_parallel_pipes():
    assert on_path([10, 30, 20, 20, 20], [1, 9, 1]) == [0, 2]
    assert on_path([10, 30, 20, 5, 20], [1, 9, 1]) == [3, 4]


def test_a_closed_pipe_is_no_path():
    assert on_path([10, 25, 20, 20, 20], [1, 9, 1], closed=[2]) == [0, 1]


def test_the_base_demand_is_the_least_of_the_day():
    assert on_path([10, 30, 20, 20, 20], [[1, 99, 5], [1, 2, 5]]) == [4]


@pytest.mark.parametrize("seed", range(5))
def test_the_paths_are_as_long_as_networkx_finds(seed):
    network = random_problem(seed).network
    whole, protected = nx.MultiGraph(), nx.MultiGraph()
    for start, end, length, kept in zip(
        network.start, network.end, network.length, path_list(network, 0.3), strict=True
    ):
        for graph in [whole, protected] if kept else [whole]:
            graph.add_edge(start, end, weight=length)
    base = network.demand.min(axis=0)
    large = set(np.flatnonzero(base >= 0.7 * base.max()))
    source = network.junction_count
    assert nx.is_tree(protected)
    assert {node for node, degree in protected.degree if degree == 1} <= large | {source}
    for node in large:
        assert nx.dijkstra_path_length(protected, source, node) == nx.dijkstra_path_length(
            whole, source, node
        )


@pytest.mark.parametrize(("name", "protects"), [("ils+", True), ("ils-spt", True), ("ils", False)])
def test_path_pipes_are_reduced_last_where_the_variant_says_so(name, protects):
    problem = toy_problem([(3, 0), (0, 1), (0, 2), (3, 2)], [10] * 4, demands=[1, 9, 1], types=8)
    last_two = set()
    for seed in range(10):
        engine = RuleEngine(lambda design: float(design.min() < 7))
        find_algorithm(name).build(problem, engine, np.random.default_rng(seed)).advance(6)
        last_two |= {int(np.argmin(design)) for design, _ in engine.log[-2:]}
    assert last_two == ({0, 1} if protects else {0, 1, 2, 3})
