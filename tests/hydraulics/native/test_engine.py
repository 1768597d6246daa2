import numpy as np
import pytest

from tests.random_networks import random_problem
from wdnd_hpc.hydraulics.native.engine import NativeEngine
from wdnd_hpc.hydraulics.native.solver import period_order


@pytest.fixture(params=[1, 5, 20], ids="{} periods".format)
def problem(request, tmp_path):
    return random_problem(tmp_path, 3, junctions=40, chords=15, reservoirs=2, periods=request.param)


def descend(problem, piece, restart=False):
    """Six passes down from the largest size, handed over `piece` pipes at a time."""
    engine, design, rng = NativeEngine(problem), problem.uniform(7), np.random.default_rng(0)
    for _ in range(6):
        pipes = rng.permutation(len(design))
        for first in range(0, len(pipes), piece):
            engine.change_each(design, pipes[first : first + piece], -1, np.zeros(piece, dtype=bool))
            if restart:
                state, engine = engine.save(), NativeEngine(problem)
                engine.restore(state)
    return design, engine.save()


@pytest.mark.parametrize(("piece", "restart"), [(1, False), (3, False), (11, True)])
def test_cutting_a_pass_or_restoring_changes_nothing(problem, piece, restart):
    whole_design, whole = descend(problem, 1000)
    design, state = descend(problem, piece, restart)
    assert 0 < whole["counters"][1] < whole["counters"][0] == 6 * len(design)
    np.testing.assert_equal((design, state), (whole_design, whole))


def test_the_saved_flows_meet_the_demands_along_the_networks_own_links(problem):
    network, flow = problem.network, descend(problem, 1000)[1]["flow"]
    inflow = np.zeros((network.node_count, network.link_count))
    links = np.arange(network.link_count)
    inflow[network.start, links], inflow[network.end, links] = -1, 1
    np.testing.assert_allclose(flow @ inflow[:40].T, network.demand[period_order(problem)], atol=1e-6)


def test_a_passing_design_costs_a_solve_in_every_period(problem):
    engine = NativeEngine(problem)
    assert engine.test(problem.uniform(7))
    assert engine.counters.tolist() == [1, 1, problem.network.period_count]


def test_a_failing_change_is_caught_in_one_period(problem):
    engine, design = NativeEngine(problem), problem.uniform(7)
    network = problem.network
    dead_ends = np.flatnonzero(np.bincount(np.r_[network.start, network.end])[:40] == 1)
    junction = dead_ends[network.demand.min(axis=0)[dead_ends].argmax()]
    assert network.demand[:, junction].min() > 2 * np.pi / 4 * 0.025**2
    feed = np.flatnonzero((network.start == junction) | (network.end == junction))
    assert engine.change_each(design, feed, -7, np.zeros(1, dtype=bool)) == 0
    assert engine.counters.tolist() == [1, 0, 1]


def test_what_would_index_outside_the_arrays_is_refused(problem):
    engine, design, kept = NativeEngine(problem), problem.uniform(7), np.zeros(1, dtype=bool)
    with pytest.raises(ValueError, match="one entry for each"):
        engine.test(design[1:])
    with pytest.raises(ValueError, match="rows of the catalogue"):
        engine.test(design + 1)
    with pytest.raises(ValueError, match="within the catalogue"):
        engine.change_each(design, np.array([0]), 1, kept)
    with pytest.raises(ValueError, match="room for a verdict"):
        engine.change_each(design, np.array([0, 1]), -1, kept)
