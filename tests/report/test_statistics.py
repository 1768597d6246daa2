import itertools

import numpy as np
import pytest

from wdnd_hpc.report.statistics import holm, signed_rank_p


def test_holm_multiplies_by_the_tests_left_and_never_falls():
    assert holm([0.04, 0.01, 0.6, 0.012, 0.7]) == pytest.approx([0.12, 0.05, 1, 0.05, 1])


def test_the_signed_rank_test_agrees_with_counting_every_way_to_sign_the_ranks():
    differences = [1, -2, 3, 4, 0, 5, -6, 7, 8]
    sums = np.array(list(itertools.product((-1, 1), repeat=8))) @ np.arange(1, 9)
    assert signed_rank_p(differences) == pytest.approx(np.mean(np.abs(sums) >= sum(differences)))


@pytest.mark.parametrize("differences", [[0, 0, 0], [2.5]])
def test_ties_or_a_single_instance_prove_nothing(differences):
    assert signed_rank_p(differences) == 1
