import csv

import numpy as np
import pytest

from tests.samples import LOOP, changed, write
from wdnd_hpc import InputError, InputWarning, load_problem
from wdnd_hpc.read.design import read_design
from wdnd_hpc.text.spreadsheet import as_text, from_text
from wdnd_hpc.write.schedule import schedule_csv

DESIGN = np.array([2, 1, 0, 0, 1], dtype=np.int16)


@pytest.fixture
def problem(tmp_path):
    prices = "diameter_mm,roughness,cost_per_m\n150,120,10\n150,150,14\n300.125,120,30\n"
    network = changed(LOOP, "P1", "=SUM(A1)", "P2", "-2", "P3", "管,3", "D ", "@D ")
    return load_problem(write(tmp_path, network), catalogue=write(tmp_path, prices, "prices.csv"))


def test_ids_are_never_formulas(problem):
    rows = list(csv.DictReader(schedule_csv(problem, DESIGN, np.ones(5)).decode("utf-8-sig").splitlines()))
    assert [row["pipe"] for row in rows] == ["'=SUM(A1)", "'-2", "管,3", "P4", "P5"]
    assert rows[4]["end_node"] == "'@D"
    assert [float(row["cost"]) for row in rows] == [15000, 5600, 4000, 4000, 5600]


@pytest.mark.parametrize("cell", ["=1+1", "+1", "-1", "@a", "\t=1", " =1", "'=1", "'a", "a=b", ""])
def test_text_comes_back_from_its_guard(cell):
    assert not as_text(cell).lstrip().startswith(tuple("=+-@"))
    assert from_text(as_text(cell)) == cell


def test_a_schedule_reads_back_even_where_two_types_share_a_diameter(problem, tmp_path):
    sizes = read_design(write(tmp_path, schedule_csv(problem, DESIGN, np.ones(5)), "design.csv"), problem)
    assert sizes.catalogue_rows(problem).tolist() == DESIGN.tolist()


def test_a_design_takes_its_roughness_from_the_catalogue_and_the_rest_from_the_network(problem, tmp_path):
    path = write(tmp_path, "Link ID;Diameter (m)\nP5;0,300125\nP4;0,125\nTotal;0,425\n", "design.csv")
    with pytest.warns(InputWarning, match="leaves out pipe =SUM"):
        sizes = read_design(path, problem)
    assert sizes.diameter == pytest.approx([0.3, 0.2, 0.2, 0.125, 0.300125])
    assert sizes.roughness.tolist() == [130, 130, 130, 130, 120]
    assert sizes.cost(problem) is None


@pytest.mark.parametrize(
    ("row", "message"), [("P9,100", "line 2: .* no pipe 'P9'"), ("P1,100", "P1, which is fixed")]
)
def test_a_design_may_only_size_the_sized_pipes(tmp_path, row, message):
    problem = load_problem(write(tmp_path, LOOP), fixed_pipes=["P1"])
    with pytest.raises(InputError, match=message):
        read_design(write(tmp_path, f"pipe,diameter_mm\n{row}\n", "design.csv"), problem)
