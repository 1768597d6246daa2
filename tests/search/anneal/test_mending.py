import numpy as np

from wdnd_hpc.hydraulics.engine import UNSOLVED_VIOLATION
from wdnd_hpc.search.anneal.mending import MOST_MARGIN, Mending


def returns_after(*violations):
    mending = Mending(np.array([-1]))
    strayed = [mending.has_strayed(np.array([step]), each) for step, each in enumerate(violations)]
    return strayed, int(mending.closest[0]), mending.margin


def test_it_returns_to_the_closest_design_after_two_worse_ones():
    assert returns_after(3, 1, 2, 5)[:2] == ([False, False, False, True], 1)


def test_it_returns_at_once_from_a_design_that_cannot_be_solved():
    assert returns_after(UNSOLVED_VIOLATION)[:2] == ([True], -1)


def test_a_dead_end_is_given_up_for_a_slightly_worse_design():
    assert returns_after(1, 5, 5, 1.2)[1] == 3


def test_the_margin_grows_to_its_limit():
    assert 0 < returns_after(1)[2] < returns_after(*[1] * 20)[2] == MOST_MARGIN
