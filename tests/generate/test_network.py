from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from wdnd_hpc.generate.network import generate_network
from wdnd_hpc.generate.recipe import SUITE, recipe_named, recipe_of_size
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.load import load_problem
from wdnd_hpc.model import HeadLossLaw
from wdnd_hpc.read.catalogue import paper_catalogue, read_catalogue

INSTANCES = Path(__file__).parents[2] / "instances"
PAPER_MESHEDNESS = (0.20, 0.15, 0.10)


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("generated") / "network.inp"

    def load(recipe):
        path.write_text(generate_network(recipe))
        return load_problem(path)

    return load


def holds_as_written(problem):
    engine = EpanetEngine(problem)
    try:
        return engine.assess(problem.uniform(15)).feasible
    finally:
        engine.close()


def graph_of(network):
    return nx.Graph(zip(network.start.tolist(), network.end.tolist(), strict=True))


def test_the_suite_has_five_networks_in_each_of_thirty_groups():
    assert len(set(SUITE)) == 150
    assert len({generate_network(recipe_named(f"SYN-MP-1-{number}")) for number in range(1, 6)}) == 5


@pytest.mark.parametrize("group", range(1, 31))
def test_a_stand_in_is_like_its_group_and_feasible(load, group):
    recipe = recipe_named(f"SYN-MP-{group}-{group % 5 + 1}")
    problem = load(recipe)
    network, graph = problem.network, graph_of(problem.network)
    assert (graph.number_of_edges(), network.junction_count) == (recipe.pipes, recipe.junctions)
    assert network.source_head == pytest.approx(np.full((24, recipe.reservoirs), 45))
    assert recipe.pipes == pytest.approx(100 * ((group + 2) // 3), abs=10)
    meshedness = (recipe.pipes - len(graph) + 1) / (2 * len(graph) - 5)
    assert meshedness == pytest.approx(PAPER_MESHEDNESS[(group - 1) % 3], abs=0.012)
    assert nx.is_connected(graph)
    assert 25 <= np.median(network.length) <= 75
    assert holds_as_written(problem)


@pytest.mark.parametrize(("name", "kilometres", "large"), [("SYN-MP-2-1", 7.5, 4), ("SYN-MP-14-5", 30, 10)])
def test_a_stand_in_has_the_properties_measured_on_hydrogen(load, name, kilometres, large):
    network = load(recipe_named(name)).network
    peak = network.demand.max(axis=0) * 3600
    assert peak[peak > 5] == pytest.approx([1.5 * 122] * large, rel=1e-4)
    assert network.length.sum() == pytest.approx(1000 * kilometres, rel=0.03)
    assert network.elevation == pytest.approx(network.elevation.round().clip(3, 24))
    assert network.elevation.mean() == pytest.approx(15, abs=1.5)
    feeds = network.length[network.start >= network.junction_count]
    assert len(feeds) == network.node_count - network.junction_count
    assert ((feeds >= 80) & (feeds <= 200)).all()


@settings(max_examples=30)
@given(st.integers(10, 300), st.integers(0, 40), st.integers(0, 10**6))
@example(12, 40, 1)
@example(3000, 0, 1)
def test_a_network_of_any_size_is_planar_connected_and_feasible(load, pipes, percent, seed):
    recipe = recipe_of_size(pipes, percent / 100, seed)
    problem = load(recipe)
    graph = graph_of(problem.network)
    assert graph.number_of_edges() == pipes
    assert nx.is_connected(graph)
    assert nx.is_planar(graph)
    assert abs(pipes - len(graph) + 1 - percent / 100 * (2 * len(graph) - 5)) <= 1
    assert holds_as_written(problem)
    assert recipe_named(recipe.name) == recipe


def test_the_shipped_networks_follow_from_their_names():
    paths = list(INSTANCES.glob("SYN-MP-*.inp"))
    assert len(paths) >= 6
    for path in paths:
        assert path.read_text() == generate_network(recipe_named(path.stem))


def test_the_shipped_catalogue_is_the_default_one():
    shipped = read_catalogue(INSTANCES / "paper-catalogue.csv", HeadLossLaw.HAZEN_WILLIAMS)
    for name, values in vars(paper_catalogue()).items():
        assert getattr(shipped, name) == pytest.approx(values)
