from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from wdnd_hpc.compiled.random import new_stream
from wdnd_hpc.search.ils.candidate_order import draw_order, new_candidates

LENGTH = np.array([100.0, 97, 80, 78, 78, 40, 10])
ON_PATH = np.array([False, True, False, True, False, False, False])
DESIGN = np.array([3, 2, 1, 2, 2, 5, 2], dtype=np.int16)


def literal_orders(left, alpha, factor):
    """The chance of each order of tests, from the inner loop of Local-Search as it is printed."""
    if not left:
        return {(): 1.0}
    longest, shortest = max(LENGTH[list(left)]), min(LENGTH[list(left)])
    listed = {pipe for pipe in left if LENGTH[pipe] >= longest - alpha * (longest - shortest)}
    choices = {pipe for pipe in listed if not ON_PATH[pipe]} or listed
    chances = Counter()
    for pipe in choices:
        tested = (pipe,) if DESIGN[pipe] + 1 > factor else ()
        for rest, chance in literal_orders(left - {pipe}, alpha, factor).items():
            chances[tested + rest] += chance / len(choices)
    return chances


@pytest.mark.parametrize(
    ("alpha", "factor", "tabu"), [(0.0, 1, []), (0.05, 2, []), (0.3, 2, []), (0.7, 1, [6]), (1.0, 2, [0])]
)
def test_orders_are_drawn_with_the_chances_of_the_pseudocode(alpha, factor, tabu):
    candidates = new_candidates(LENGTH, ON_PATH, alpha, new_stream(np.random.default_rng(1)))
    candidates.tabu[tabu] = True
    order, draws = np.zeros(len(LENGTH), dtype=np.int64), 6000
    seen = Counter(tuple(order[: draw_order(candidates, DESIGN, factor, order)]) for _ in range(draws))
    expected = literal_orders(set(range(len(LENGTH))) - set(tabu), alpha, factor)
    assert set(seen) == set(expected)
    if len(expected) > 1:
        fit = chisquare([seen[each] for each in expected], draws * np.array(list(expected.values())))
        assert fit.pvalue > 0.001
