import pytest
from scipy.spatial.distance import pdist

from tests.samples import WORKS, with_section, write
from wdnd_hpc import load_problem
from wdnd_hpc.write.views.positions import node_positions


def test_the_files_coordinates_are_used_and_a_gap_is_filled_nearby(tmp_path):
    text = with_section("[COORDINATES]\nA 0 0\nB 10,5 5\nC 10 -5\nR -10 0\nD nan 3")
    positions = node_positions(load_problem(write(tmp_path, text)).network)
    assert positions[[0, 1, 2, 4]].tolist() == [[0, 0], [10.5, 5], [10, -5], [-10, 0]]
    assert positions[3] == pytest.approx([10.25, 0], abs=0.5)


@pytest.mark.parametrize(
    "text",
    [
        WORKS,
        with_section("[COORDINATES]\nA 0 0\nB 0 0\nC 0 0\nD 0 0\nR 0 0"),
        with_section("[RESERVOIRS]\nQ 60\nidle 60\n[JUNCTIONS]\nX 0 1\n[PIPES]\nP6 Q X 9 100 130"),
    ],
    ids=["no coordinates", "all at the origin", "separate parts"],
)
def test_without_a_map_the_nodes_are_spread_out(tmp_path, text):
    distances = pdist(node_positions(load_problem(write(tmp_path, text)).network))
    assert distances.min() > distances.max() / 20
