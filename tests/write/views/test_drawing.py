import numpy as np
import pytest
from matplotlib.figure import Figure

from tests.samples import LOOP, WORKS, write
from tests.write.views.hill import HILL
from wdnd_hpc import load_problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.read.catalogue import paper_catalogue
from wdnd_hpc.text.units import SI, US
from wdnd_hpc.write.views.drawing import Drawing
from wdnd_hpc.write.views.pipework import Pipework
from wdnd_hpc.write.views.routes import set_apart
from wdnd_hpc.write.views.styles import size_scale


@pytest.fixture
def drawn(tmp_path):
    def draw(network, units=SI, spare=None):
        problem, axes = load_problem(write(tmp_path, network)), Figure().add_subplot()
        pipework = Pipework.of(problem, Sizes.in_file(problem))
        drawing = Drawing(problem, [pipework], units)
        drawing.sizes(axes, pipework) if spare is None else drawing.pressures(axes, pipework, np.array(spare))
        return axes, [text.get_text() for text in axes.get_legend().texts]

    return draw


def test_pipes_follow_their_vertices_and_the_main_lies_on_top(drawn):
    axes, key = drawn(HILL, US)
    thin, thick = axes.collections[:2]
    assert key == ["3.94 in", "7.87 in", "reservoir"]
    assert thin.get_segments()[0][1:3].tolist() == [[401100, 300100], [401100.5, 300300]]
    assert thin.get_linewidth() < thick.get_linewidth()


def test_each_kind_of_equipment_has_its_own_symbol(drawn):
    axes, key = drawn(WORKS)
    assert key[-4:] == ["reservoir", "tank", "pump", "valve"]
    assert [len(line.get_xdata()) for line in axes.lines] == [1, 1, 1, 2]
    assert len({line.get_marker() for line in axes.lines}) == 4


def test_junctions_are_classed_by_spare_pressure(drawn):
    assert drawn(LOOP, spare=[0, -0.01, np.nan, 25])[1] == ["below its limit", "0 to 1 m", "20 m or more"]


def test_every_size_of_the_paper_has_a_colour_of_its_own():
    sizes = np.unique(paper_catalogue().diameter)
    scale, widths = size_scale(sizes, SI.diameter)
    assert len({scale.colours[each] for each in scale.classes(sizes * 1000)}) == 15
    assert (np.diff(widths) > 0).all()


def test_sizes_share_a_colour_if_all_but_equal_or_too_many():
    assert size_scale(np.array([0.1, 0.1016, 0.15]), SI.diameter)[0].labels == ["100 to 101.6 mm", "150 mm"]
    assert size_scale(np.arange(1, 21) / 20, SI.diameter)[0].labels[-2:] == ["750 mm", "800 to 1000 mm"]


def test_parallel_links_stand_to_either_side():
    line = np.array([[0.0, 0], [10, 0]])
    first, second, third = set_apart([line, line[::-1], line])
    assert first[:, 1].tolist() == [0, 0]
    assert second[1, 1] * third[1, 1] < 0
    assert second[[0, -1]].tolist() == line[::-1].tolist()
