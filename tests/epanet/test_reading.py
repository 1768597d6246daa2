"""The parts of a network as data, against values worked out by hand from the file."""

import pytest

from tests.samples import WORKS, changed
from wdnd_hpc.model.equipment import ValveKind
from wdnd_hpc.model.operation import Action, LinkStatus, Quantity, Relation, Trigger
from wdnd_hpc.read.inp.reader import read_inp

GPM, PSI, FOOT = 6.309e-5, 0.7034, 0.3048
UNITS = pytest.mark.parametrize(
    ("name", "flow", "pressure", "length"), [("LPS", 0.001, 1, 1), ("GPM", GPM, PSI, FOOT)]
)


def close(*values):
    return pytest.approx(values, rel=1e-4)


def read(*changes):
    return read_inp("works.inp", changed(WORKS, *changes).encode())


@UNITS
def test_equipment_is_in_si_units(name, flow, pressure, length):
    network = read("Units LPS", f"Units {name}")
    (tank,), (pump,), (prv, fcv), (pipe,), (emitter,) = vars(network.equipment).values()
    assert network.node_ids[tank.node] == "T"
    assert (tank.bottom, tank.start_level, tank.max_level) == close(48 * length, 3 * length, 6 * length)
    assert (tank.volume_at(length),) == close(113.097 * length**3)
    assert (*pump.curve.x, *pump.curve.y, pump.speed) == close(60 * flow, 25 * length, 1)
    assert (prv.kind, fcv.kind) == (ValveKind.PRV, ValveKind.FCV)
    assert (prv.setting, fcv.setting) == close(34 * pressure, 50 * flow)
    assert network.link_ids[pipe] == "P2"
    assert emitter == close(network.node_ids.index("E"), 0.5 * flow / pressure**0.5, 0.5)


@UNITS
def test_controls_and_rules_are_in_si_units(name, flow, pressure, length):
    network = read("Units LPS", f"Units {name}")
    (timed, by_pressure, by_level), (rule,) = network.operation.controls, network.operation.rules
    assert (timed.trigger, timed.value) == (Trigger.TIME, 7200)
    assert (by_pressure.action.setting, by_pressure.value) == close(28 * pressure, 37.9 * pressure)
    assert by_level.action == Action(network.link_ids.index("U"), LinkStatus.CLOSED, None)
    assert (by_level.value, rule.then[0].setting) == close(5.5 * length, 26 * pressure)
    assert tuple(each.value for each in rule.premises) == close(4 * 3600, 10 * pressure, 5 * flow, flow)
    assert rule.premises[1][:5] == (False, 1, None, Quantity.PRESSURE, Relation.ABOVE)


def test_an_open_valve_is_told_from_one_that_is_set_to_1():
    network = read("V 34", "V Open", "LINK V 31", "LINK V OPEN", "LINK V 28", "LINK V 1")
    opened, set_to_one, _ = (control.action for control in network.operation.controls)
    assert network.equipment.valves[0].setting is None
    assert (opened[1:], set_to_one[1:]) == ((LinkStatus.OPEN, None), (None, pytest.approx(1)))


@pytest.mark.parametrize("written", ["POWER 25", "25"])
def test_a_pumps_power_is_head_times_flow(written):
    assert read("HEAD lift", written).equipment.pumps[0].power == pytest.approx(25 / 9.8, rel=1e-3)


def test_a_pump_has_its_curve_and_speeds():
    (pump,) = read("HEAD lift", "40 30 50 10 90").equipment.pumps
    assert (*pump.curve.x, *pump.curve.y) == close(0, 0.05, 0.09, 40, 30, 10)
    (pump,) = read("HEAD lift", "HEAD lift PATTERN day").equipment.pumps
    assert pump.speeds.tolist() == [0.5, 1, 1.5, 0.5, 1, 1.5, 0.5]


def test_a_status_may_be_given_to_a_range_of_links():
    network = read("V 34", "V W Closed")
    assert [network.link_ids[link] for link in network.is_closed.nonzero()[0]] == ["V", "W"]
