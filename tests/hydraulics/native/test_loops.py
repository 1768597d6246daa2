import numpy as np
import pytest

from tests.random_networks import random_problem
from wdnd_hpc.hydraulics.native.loops import loop_basis
from wdnd_hpc.hydraulics.native.ordering import minimum_degree


@pytest.mark.parametrize("seed", range(5))
def test_the_loops_are_a_basis_of_the_flows_that_feed_no_junction(tmp_path, seed):
    network = random_problem(tmp_path, seed, junctions=40, chords=30, reservoirs=3, awkward=True).network
    incidence, links = np.zeros((network.node_count, network.link_count)), np.arange(network.link_count)
    incidence[network.start, links], incidence[network.end, links] = -1, 1
    loops = np.array([[loop.get(link, 0) for link in links] for loop in loop_basis(network)[1]])
    assert not (incidence[:40] @ loops.T).any()
    assert np.linalg.matrix_rank(loops) == len(loops) == network.link_count - 40
    assert (np.abs(loops[:, network.is_closed]).sum(axis=0) == 1).all()


def test_a_star_is_eliminated_from_its_points_with_no_fill():
    pattern = minimum_degree([{1, 2, 3, 4, 5}, {0}, {0}, {0}, {0}, {0}])
    assert len(pattern.row) == 5
    assert pattern.order.index(0) >= 4
