import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

from tests.samples import LOOP, WORKS, with_section, write
from wdnd_hpc import load_problem
from wdnd_hpc.write.drawing import draw_network
from wdnd_hpc.write.positions import node_positions


def test_widths_follow_diameters_and_colours_follow_spare_pressure(tmp_path):
    problem, axes = load_problem(write(tmp_path, LOOP)), Figure().add_subplot()
    draw_network(axes, problem, np.array([11, 8, 8, 6, 6]), np.array([9.0, 0.5, -np.inf, 2.0]))

    pipes = next(
        each for each in axes.collections if isinstance(each, LineCollection) and each.get_segments()
    )
    assert np.array(pipes.get_linewidths()) / pipes.get_linewidths()[0] == pytest.approx(
        [1, 0.5, 0.5, 0.25, 0.25]
    )
    coloured = [each.get_array().tolist() for each in axes.collections if each.get_array() is not None]
    assert coloured == [[9.0, 0.5, 2.0]]
    assert [text.get_text() for text in axes.get_legend().texts] == [
        "100 mm",
        "200 mm",
        "400 mm",
        "reservoir",
    ]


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
