from math import inf

import pytest

from tests.samples import LOOP, changed, write
from wdnd_hpc import InputError, InputWarning, load_problem


@pytest.fixture
def limits(tmp_path):
    def read(content, network=LOOP):
        table = write(tmp_path, content, "limits.csv")
        return load_problem(write(tmp_path, network), pressure_limits=table).limits

    return read


def test_empty_cells_and_unlisted_junctions_keep_the_defaults(limits):
    found = limits("Zone 3\nMax Pressure;Junction ID;Min Pressure\n55,5;C;\n;a;25\n-;B;none\n")
    assert found.min_pressure.tolist() == [25, -inf, 20, 20]
    assert found.max_pressure.tolist() == [inf, inf, 55.5, inf]


@pytest.mark.parametrize(
    ("title", "cell", "metres"),
    [
        ("min_pressure_m", "30", 30),
        ("Minimum pressure (ft)", "100", 30.48),
        ("min pressure [psi]", "40", 28.12),
        ("Pmin (kPa)", "200", 20.39),
        ("Lower limit (MPa)", "0.2", 20.39),
        ("min_pressure", "2 bar", 20.39),
        ("min_pressure", "40 PSI", 28.12),
    ],
)
def test_stated_units_become_metres_of_water(limits, title, cell, metres):
    assert limits(f"node,{title}\nA,{cell}\n").min_pressure[0] == pytest.approx(metres, abs=0.005)


def test_an_id_that_a_spreadsheet_took_for_a_number_is_found(limits):
    assert limits("node,min_pressure\n7.0,30\n", changed(LOOP, "D ", "007 ")).min_pressure[3] == 30


def test_a_reservoir_is_passed_over_with_a_warning(limits):
    with pytest.warns(InputWarning, match="line 2: R is not a junction"):
        assert limits("node,min_pressure\nR,0\n").min_pressure.tolist() == [20] * 4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("node,min_pressure\nZ,30\n", "line 2: the network has no junction 'Z'"),
        ("node,min_pressure\nA,30\nA,25\n", r"line 3: junction A is listed twice \(first on line 2\)"),
        ("node,max_pressure\nA,15\n", "line 2: junction A needs at least 20 m but at most 15 m"),
        ("node,min_pressure\nA,inf\n", "not a number"),
        ("node,min head\nA,30\n", "ambiguous"),
        ("node,min pressure (atm)\nA,3\n", "ambiguous"),
        ("node,min pressure (kN/m2)\nA,300\n", "ambiguous"),
        ("node,Min HGL (m)\nA,45\n", "ambiguous"),
        ("node,Minimum elevation (m)\nA,45\n", "no column min_pressure"),
        ("node,pressure\nA,30\n", "no column min_pressure"),
        ("node min pressure max pressure\nA 30 60\n", "does not match the header"),
    ],
)
def test_bad_limits_are_refused(limits, content, message):
    with pytest.raises(InputError, match=message):
        limits(content)
