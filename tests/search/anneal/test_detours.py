import numpy as np

from tests.random_towns import town_problem
from wdnd_hpc.search.anneal.detours import Detours

TWO_WAYS = """\
[JUNCTIONS]
A 0 0
B 0 0
C 0 0
D 0 9
[RESERVOIRS]
R 50
[PIPES]
feed R A 100 200 130
long1 A B 500 200 130
long2 B D 500 200 130
short1 A C 200 200 130
short2 C D 200 200 130
spur D E 100 200 130
[JUNCTIONS]
E 0 1
[OPTIONS]
Units LPS
"""


def test_a_main_moves_to_a_shorter_way(tmp_path):
    detours = Detours(town_problem(tmp_path, TWO_WAYS))
    design = np.array([4, 4, 4, 0, 0, 0], dtype=np.int16)
    found = {tuple(detours.of(design, np.random.default_rng(seed)).tolist()) for seed in range(9)}
    assert found == {(4, 0, 0, 4, 4, 0), (4, 4, 4, 0, 0, 0)}  # the second where the feed was barred


def test_a_main_with_no_way_round_stays(tmp_path):
    detours = Detours(town_problem(tmp_path, TWO_WAYS))
    design = np.array([0, 0, 0, 0, 0, 3], dtype=np.int16)
    assert detours.of(design, np.random.default_rng(1)).tolist() == design.tolist()
