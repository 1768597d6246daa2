import re

import numpy as np
import pytest

from tests.samples import LOOP, WORKS, changed, epanet_pressures, with_section, write
from wdnd_hpc import InputError, InputWarning, check
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.inp.reader import read_inp

pytestmark = pytest.mark.filterwarnings("error::wdnd_hpc.errors.InputWarning")

PIPES = LOOP[LOOP.index("[PIPES]") : LOOP.index("[PATTERNS]")]


def read(content):
    return read_inp("town.inp", content if isinstance(content, bytes) else content.encode())


SAME_AS_LOOP = {
    "UTF-16 big-endian": b"\xfe\xff" + LOOP.encode("utf-16-be"),
    "UTF-16 without a mark": LOOP.encode("utf-16-le"),
    "UTF-32": LOOP.encode("utf-32"),
    "carriage returns alone": LOOP.replace("\n", "\r"),
    "doubled carriage returns": LOOP.replace("\n", "\r\r\n"),
    "padding and no end": changed(LOOP, "[END]\n", "\x1a" + "\0" * 3000),
    "no-break spaces": LOOP.replace(" ", "\xa0").encode("cp1252"),
    "text after the end": LOOP + "Sent from my phone\n",
    "a title in brackets": changed(LOOP, "Four", "[draft] Four"),
    "rulers and remarks": changed(LOOP, "[PIPES]\n", "[PIPES]\n-------\n# the mains\n"),
    "a long comment": changed(LOOP, "A 10.5 20", "A 10.5 20 ;" + "so long " * 500),
    "pipes before junctions": PIPES + changed(LOOP, PIPES, ""),
    "a section in two parts": changed(LOOP, "P4 ", "[TAGS]\n[ Pipes ]\nP4 "),
    "short section names": changed(LOOP, "[JUNCTIONS]", "[JUNC]", "[RESERVOIRS]", "[Reservoir]"),
    "decimal commas throughout": changed(LOOP, ".", ",", " 400 ", " 400,000 "),
    "EPANET 1 options": changed(LOOP, "Units LPS", "Units SI\nVerify town.ver\nMap town.map"),
    "options without values": changed(LOOP, "Units LPS", "Units LPS\nPattern\nViscosity\nDemand Multiplier"),
    "a saved hydraulics file": changed(LOOP, "Units LPS", "Units LPS\nHydraulics Use missing.hyd"),
    "a faulty clock that nothing reads": changed(LOOP, "Duration 0", "Duration 0\nStart ClockTime 13 PM"),
    "faults outside the hydraulics": with_section(
        "[QUALITY]\nZ 1\n[SOURCES]\nA\n[ENERGY]\nPump X Price\n[REACTIONS]\nWall\n[MIXING]\nR FIFO\n"
        "[REPORT]\nFile /nowhere/x.rpt\nNodes Z\n[COORDINATES]\nZ 1 2\nA east\n[VERTICES]\nP9 1\n"
    ),
    "disabled controls and rules": with_section(
        "[CONTROLS]\nLINK P5 CLOSED AT TIME 0 DISABLED\n"
        "[RULES]\nRULE 1\nIF SYSTEM TIME >= 0\nTHEN PIPE P4 STATUS IS CLOSED\nDISABLED\n"
    ),
    "empty quotes for no pattern": changed(LOOP, "B 12 30", 'B 12 30 ""'),
    "leaks of zero": with_section("[LEAKAGE]\nP1 0.0 0\n"),
}


@pytest.mark.parametrize("content", SAME_AS_LOOP.values(), ids=SAME_AS_LOOP)
def test_the_same_network_saved_another_way(content):
    assert read(content).text == read(LOOP).text


@pytest.mark.parametrize(
    "text",
    [
        changed(LOOP, " 0 Open", ""),
        changed(LOOP, " 0 Open", " OPEN"),
        changed(LOOP, "[RESERVOIRS]", "[TANKS]"),
        changed(LOOP, "B 12 30", "B 12 30 empty", "day 0.5", "empty\nday 0.5"),
        with_section("[DEMANDS]\nMULTI 30", LOOP.replace("B ", "MULTI ")),
    ],
)
def test_short_rows_and_older_syntax(text, tmp_path):
    assert check(write(tmp_path, text)).min_pressure_m == pytest.approx(42.52, abs=0.005)


def test_a_multiplier_among_the_demands_is_used_with_a_warning(tmp_path):
    text = with_section("[DEMANDS]\nMULTIPLY 2\nA 10\nB 15\nC 12.5\nD 7.5")
    with pytest.warns(UserWarning, match="2.3 does not read it"):
        assert check(write(tmp_path, text)).min_pressure_m == pytest.approx(42.52, abs=0.005)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Estação", "cp1252"),
        ("节点一", "gbk"),
        ("節点" * 10, "utf-8"),
        ("Łódź", "utf-16"),
        ("a-very-long-name-from-a-geographic-database", "ascii"),
        ("north gate", "ascii"),
        ("~0", "ascii"),
        ("1,5", "ascii"),
    ],
)
def test_ids_come_back_as_they_were_written(name, encoding):
    token = f'"{name}"' if " " in name else name
    network = read(LOOP.replace("D ", f"{token} ").replace("P5", token).encode(encoding))

    assert network.node_ids == ("A", "B", "C", name, "R")
    assert network.link_ids[4] == name
    assert network.end[3:].tolist() == [3, 3]


def test_utf8_ids_survive_a_comment_in_another_encoding():
    data = LOOP.replace("D ", "Dé ").encode().replace(b"Four", b"R\xe9seau")
    assert read(data).node_ids[3] == "Dé"


GALLON, IMPERIAL_GALLON, CUBIC_FOOT = 3.785411784e-3, 4.54609e-3, 0.3048**3
FLOW_UNITS = {
    "CFS": CUBIC_FOOT,
    "GPM": GALLON / 60,
    "MGD": 1e6 * GALLON / 86400,
    "IMGD": 1e6 * IMPERIAL_GALLON / 86400,
    "AFD": 43560 * CUBIC_FOOT / 86400,
    "LPS": 1e-3,
    "LPM": 1e-3 / 60,
    "MLD": 1e3 / 86400,
    "CMH": 1 / 3600,
    "CMD": 1 / 86400,
    "CMS": 1.0,
}


@pytest.mark.parametrize("unit", FLOW_UNITS)
def test_every_flow_unit(unit):
    network = read(changed(LOOP, "LPS", unit.lower(), "H-W", "D-W"))
    length, diameter = (0.3048, 0.0254) if list(FLOW_UNITS).index(unit) < 5 else (1, 0.001)

    assert network.demand[0, 0] == pytest.approx(20 * FLOW_UNITS[unit], rel=2e-4)
    assert (network.elevation[0], network.source_head[0, 0]) == pytest.approx((10.5 * length, 60 * length))
    assert (network.length[0], network.diameter[0]) == pytest.approx((500 * length, 300 * diameter))
    assert network.roughness[0] == pytest.approx(0.13 * length)


def timed(times, pattern="day 1 2 3 4 5 6"):
    return read(changed(LOOP, "Duration 0", times, "day 0.5 1.0 1.5", pattern, "A 10.5 20", "A 10.5 1 day"))


@pytest.mark.parametrize(
    ("times", "minutes", "multipliers"),
    [
        ("Duration 2", [0, 60, 120], [1, 2, 3]),
        ("duration 2 hrs", [0, 60, 120], [1, 2, 3]),
        ("Duration 1,5\nPattern Timestep 45min", [0, 45, 90], [1, 2, 3]),
        ("Duration 1:00:00\nPattern Timestep 30 MIN", [0, 30, 60], [1, 2, 3]),
        ("Duration 2 DAYS\nPattern Timestep 86400 SECONDS", [0, 1440, 2880], [1, 2, 3]),
        ("Duration 2\nPattern Start 4:00", [0, 60, 120], [5, 6, 1]),
        ("Duration 24:00", [0, 60, 120, 180, 240, 300], [1, 2, 3, 4, 5, 6]),
        ("Duration 1\nHydraulic Timestep 0:05", [0, 60], [1, 2]),
    ],
)
def test_periods_and_their_demands_without_repeats(times, minutes, multipliers):
    network = timed(times)
    assert (network.period_times / 60).tolist() == minutes
    assert network.demand[:, 0] * 1000 == pytest.approx(multipliers, rel=1e-4)


def test_a_pattern_row_longer_than_epanet_reads_is_used_whole():
    with pytest.warns(InputWarning, match="only 39"):
        network = timed("Duration 99", "day " + " ".join(map(str, range(1, 101))))
    assert network.demand[:, 0] * 1000 == pytest.approx(np.arange(1, 101), rel=1e-4)


def test_extras_name_all_that_is_not_a_plain_pipe():
    assert read(LOOP).extras == ()
    assert read(WORKS).extras == ("tanks", "pumps", "valves", "check valves", "controls", "rules", "emitters")
    assert read(with_section("[STATUS]\nP4 Closed\nP5 Closed")).extras == (
        "junctions cut off by closed pipes",
    )


def test_a_pump_keyword_without_a_value_is_passed_over():
    assert read(changed(WORKS, "HEAD lift", "HEAD lift PATTERN")).text == read(WORKS).text


def pressures(folder, text):
    return epanet_pressures(write(folder, read(text).text))


def assert_same_pressures(found, expected):
    assert list(found) == list(expected)
    assert np.array(list(found.values())) == pytest.approx(np.array(list(expected.values())), abs=2e-3)


def test_the_tidied_copy_runs_as_the_original_does(tmp_path):
    assert_same_pressures(pressures(tmp_path, WORKS), epanet_pressures(write(tmp_path, WORKS)))


def test_cubic_metres_a_second_reach_curves_valves_emitters_and_rules(tmp_path):
    in_cms = changed(
        WORKS,
        *("LPS", "CMS", " 10 day", " .01 day", " 15 day", " .015 day", "C 8 12", "C 8 .012"),
        *(" 8 day", " .008 day", "F 1 4", "F 1 .004", "FCV 50", "FCV .05", "E 0.5", "E .0005"),
        *("lift 60", "lift .06", "DEMAND > 5", "DEMAND > .005", "FLOW > 1", "FLOW > .001"),
    )
    assert_same_pressures(pressures(tmp_path, in_cms), pressures(tmp_path, WORKS))


def test_pressures_in_feet_reach_valves_controls_and_rules(tmp_path):
    in_feet = re.sub(
        r"(PRV|\nV|LINK V|B BELOW|PRESSURE ABOVE|SETTING IS) ([\d.]+)",
        lambda found: f"{found[1]} {float(found[2]) / 0.3048}",
        changed(WORKS, "Units LPS", "Units LPS\nPressure FEET"),
    )
    with pytest.warns(InputWarning, match="read in FEET"):
        assert_same_pressures(pressures(tmp_path, in_feet), pressures(tmp_path, WORKS))


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (LOOP, "P5 C", "P4 C", r"pipe P4 is defined twice \(first on line 17\)"),
        (LOOP, "R 60", "A 60", "reservoir A is defined twice"),
        (LOOP, "P5 C D", "P5 C É", "pipe P5 joins node É, which is not defined"),
        (LOOP, "P5 C D", "P5 C C", "starts and ends at node C"),
        (LOOP, "A 500 300", "A 1,500 300", "1,500 is ambiguous: it could be 1500 or 1.500"),
        (LOOP, "A 500 300", "A 5OO 300", "length of pipe P1 is '5OO', which is not a number"),
        (LOOP, "A 500 300", "A nan 300", "not a number"),
        (LOOP, "A 500 300", "A 1e999 300", "too large"),
        (LOOP, "A 500 300", "A 0 300", "must be more than zero"),
        (LOOP, "A 500 300 130 0 Open", "A 500 300", "too short.*roughness"),
        (LOOP, "A 500 300 130", "A 500 300 0", "roughness of pipe P1 is 0"),
        (LOOP, "300 130 0 Open", "300 130 0 Shut", "Open, Closed or CV"),
        (LOOP, "B 12 30", "B 12 30 été", "undefined time pattern été"),
        (LOOP, "[PATTERNS]", "[PATERNS]", r"Did you mean \[PATTERNS\]"),
        (LOOP, "Units LPS", "Units litres", "needs one of CFS"),
        (LOOP, "Headloss H-W", "Demand Mlutiplier 2", "Demand Multiplier"),
        (LOOP, "Duration 0", "Duration 1:2:3:4:5", "not a time"),
        (LOOP, "Headloss H-W", "Default Pattern day", "Did you mean 'Pattern'"),
        (LOOP, "Headloss H-W", "Demand Multiplier 0", "demand multiplier is 0, but must be more than zero"),
        (LOOP, "Duration 0", "Pattern Start", "'Pattern Start' states no time"),
        (LOOP, "Duration 0", "Durtion 24", "none of Duration"),
        (WORKS, "T 48 3", "T 48 9", "levels for tank.* T"),
        (WORKS, "HEAD lift", "HEAD other", "undefined curve other"),
        (WORKS, "HEAD lift", "HEAD", "pump U needs"),
        (WORKS, "FCV", "PCV", "which EPANET 2.2 lacks"),
        (WORKS, "V 34", "V9 34", "undefined link V9"),
        (WORKS, "AT TIME 2", "AT", "a control reads"),
        (WORKS, "THEN VALVE V", "THEN VALVE X", "undefined link"),
        (WORKS, "PRIORITY 1", "PRIORITY", "not a clause"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_fault_is_refused_at_its_own_line(text, old, new, message):
    line = text[: text.index(old)].count("\n") + 1
    with pytest.raises(InputError, match=rf"^town\.inp, line {line}: .*{message}"):
        read(changed(text, old, new))


def test_a_file_that_is_no_network_gets_no_advice_on_its_units():
    with pytest.raises(InputError, match="has no junctions"):
        read("pipe,diameter_mm\nP1,100\n")


def test_junctions_with_no_path_to_a_source_are_named():
    with pytest.raises(InputError, match=r"line 24: no path .* junctions X, Y"):
        read(changed(LOOP, "[TIMES]", "[JUNCTIONS]\nX 1\nY 1\n[PIPES]\nP6 X Y 1 100 130\n[TIMES]"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (changed(LOOP, "Units LPS", "Units LPS\nColour blue"), "no option 'Colour'"),
        (changed(LOOP, " Open", " Open PVC"), "line 14: text after the last column"),
        (changed(LOOP, "\n\n[JUNC", "\n[NOTES]\nx\n[JUNC"), r"no section \[NOTES\]"),
        (LOOP + "[DEMANDS]\nA 5\n", r"after \[END\]"),
        (with_section("[ROUGHNESS]\nP1 90"), r"\[ROUGHNESS\] is ignored"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_what_is_ignored_is_said_once(text, message):
    with pytest.warns(InputWarning, match=message) as warned:
        assert read(text).text == read(LOOP).text
    assert len(warned) == 1


def test_too_many_periods_are_refused():
    with pytest.raises(InputError, match=r"31,536,001 periods; the most allowed is 200,000"):
        timed("Duration 365 days\nHydraulic Timestep 1 sec")


@pytest.mark.parametrize("ceiling", ["LINKS", "NODES", "NODE_PERIODS", "PATTERNS", "CURVES", "RULE_CHECKS"])
def test_each_ceiling_is_enforced(ceiling, monkeypatch):
    monkeypatch.setattr(ceilings, ceiling, 0)
    with pytest.raises(InputError, match="the most allowed is 0"):
        read(WORKS)
