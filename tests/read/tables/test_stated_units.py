import logging
import warnings

import pytest

from wdnd_hpc import InputError, InputWarning

BAR = 10.1972


@pytest.mark.parametrize(
    "content",
    [
        "node,min_pressure,unit\nA,3,bar\nB,2,bar\n",
        "Units,node,min_pressure\nBar,A,3\nBAR,B,2\n",
        "node,min_pressure,\nA,3,bar\nB,2,bar\n",
        "node,min_pressure,remark\nA,3,bar\nB,2,bar\n",
        "node;min_pressure;Einheit\nA;3;bar\nB;200;kPa\n",
        "node,min_pressure,max_pressure,unit\nA,3,6,bar\nB,2,,bar\n",
        "node,elevation,elevation unit,min_pressure,pressure unit\nA,10,m,3,bar\nB,12,m,2,bar\n",
        "node,min,min unit,max,max unit\nA,3,bar,60,m\nB,2,bar,60,m\n",
        "Pressures in bar\nnode,min_pressure\nA,3\nB,2\n",
        "Minimum service pressure (bar),\n,\nnode,min_pressure\nA,3\nB,2\n",
        "Unit:,bar\nnode,min_pressure\nA,3\nB,2\n",
        "# units: bar\nnode,min_pressure\nA,3\nB,2\n",
        "node,min_pressure\nA,3\nB,2\nAll values are in bar.\n",
        "node,min_pressure,(all in bar)\nA,3\nB,2\n",
        ",bar\nnode,min_pressure\nA,3\nB,2\n",
        "node,min_pressure\n,[bar]\nA,3\nB,2\n",
        "node,min_pressure\nID,bar\nA,3\nB,2\n",
        "node,min_pressure_barg\nA,3\nB,2\n",
        '"Elevations in m, pressures in bar"\nnode,min_pressure\nA,3\nB,2\n',
    ],
)
def test_a_pressure_unit_is_found_wherever_it_stands(least, content):
    assert least(content) == pytest.approx([3 * BAR, 2 * BAR], abs=1e-3)


@pytest.mark.parametrize(
    "content",
    [
        "node,min_pressure,unit\nA,30,m\nB,25,m\n",
        "node,min_pressure,elevation (ft)\nA,30,33\nB,25,39\n",
        "node,min_pressure,housing units\nA,30,12\nB,25,40\n",
        "node,min_pressure,zone\nA,30,North\nB,25,South\n",
        "Limits for 2024\nnode,min_pressure\nA,30\nB,25\n",
    ],
)
def test_metres_stay_metres(least, content):
    assert least(content).tolist() == [30, 25]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("node,min_pressure,unit\nA,3,atm\n", "line 2: 'unit' is 'atm', which is not a known unit"),
        ("node,min_pressure,unit\nA,3,kg/cm2\n", "not a known unit"),
        ("node,min_pressure,unit\nA,3,daN/cm2\n", "not a known unit"),
        ("node,min_pressure,unit\nA,3,bar\nB,25,\n", "line 3: 'unit' gives no unit"),
        ("node,min_pressure_m,unit\nA,3,bar\n", "against the title"),
        ("Pressures in bar\nnode,min_pressure\nA,3\nPressures in psi\nB,40\n", "ambiguous, as line 4"),
        ("node,min_pressure\nA,30\nPressures in psi\nB,40\n", "ambiguous, as line 3"),
        ("Converted from values in psi\nnode,min_pressure\nA,30\n", "ambiguous, as line 1"),
        ("Pressures in atm\nnode,min_pressure\nA,3\n", "ambiguous"),
        ("node,min_pressure (bar abs)\nA,3\n", "ambiguous"),
        ("node,min_pressure\nA,3 bar\nB,25\n", "not a number"),
    ],
)
def test_units_that_are_unknown_or_disagree_are_refused(least, content, message):
    with pytest.raises(InputError, match=message):
        least(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "node,min_pressure,note\nA,3,3 bar at the school\nB,3,\n",
            "line 2: '3 bar at the school' is ignored",
        ),
        ("Pressures in bar\nnode,min_pressure_m\nA,3\nB,3\n", "line 1: 'Pressures in bar' is ignored"),
        ("node,min_pressure,max_pressure (bar)\nA,3,6\nB,3,6\n", "'min_pressure' is read in m, though"),
        ("node,min_pressure,Target pressure\nA,3,30\nB,3,30\n", "'Target pressure' is ignored"),
        ("node,min_pressure,psi\nA,3,40\nB,3,40\n", "'psi' is ignored"),
    ],
)
def test_an_ignored_unit_or_a_rival_is_warned_of(least, content, message):
    with pytest.warns(InputWarning, match=message):
        assert least(content).tolist() == [3, 3]


def test_one_line_says_what_was_read_as_what(least, catalogue, caplog):
    with caplog.at_level(logging.INFO, "wdnd_hpc"):
        least("node,min_pressure,unit\nA,3,bar\n")
        catalogue("Size (mm),I.D. (mm),Price per 100 m\n63,51.4,600\n")
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            least("node,min_pressure\nA,30\n")
    assert [line.split(": read ")[1] for line in caplog.messages] == [
        "'node' as the junction, 'min_pressure' as the least pressure in bar (from 'unit').",
        "'I.D. (mm)' as the bore in mm, 'Price per 100 m' as the price per 100 m.",
    ]
