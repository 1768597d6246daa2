import json

import pytest

from tests.samples import INPUTS, LOOP, changed, write
from wdnd_hpc import InputWarning
from wdnd_hpc.cli import main


@pytest.fixture
def check(capsys):
    def run(*arguments):
        return main(["check", *map(str, arguments)]), capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    ("name", "cost", "pressure"), [("hanoi", 6_081_151, 30.006), ("modena", 2_512_389, 20.002)]
)
def test_the_best_known_designs_hold_at_their_costs(check, shared, name, cost, pressure):
    networks = shared / "networks"
    status, out = check(networks / f"{name}.toml", "--design", networks / f"{name}-design.csv", "--json")

    verdict = json.loads(out)
    assert list(verdict) == [
        *("feasible", "cost", "min_pressure_m", "max_velocity_m_s", "violations"),
        *("warnings", "tanks", "hydrants", "eased"),
    ]
    assert (status, verdict["feasible"], verdict["violations"]) == (0, True, [])
    assert (round(verdict["cost"]), round(verdict["min_pressure_m"], 3)) == (cost, pressure)


def test_violations_are_listed_worst_first_with_their_period(check, tmp_path):
    path = write(tmp_path, changed(LOOP, "Duration 0", "Duration 2\n[OPTIONS]\nPattern day"))
    limits = ("--min-pressure", 36.5, "--max-velocity", 1.8)

    status, out = check(path, *limits, "--json")
    assert status == 1
    assert json.loads(out)["violations"] == [
        {
            "kind": "max_velocity",
            "id": "P1",
            "time_s": 7200,
            "value": pytest.approx(1.91, abs=0.005),
            "limit": 1.8,
            "case": None,
        },
        {
            "kind": "min_pressure",
            "id": "B",
            "time_s": 7200,
            "value": pytest.approx(36.39, abs=0.005),
            "limit": 36.5,
            "case": None,
        },
    ]
    assert "pipe P1 runs at 1.910 m/s at 2:00 (at most 1.8)" in check(path, *limits)[1]


def test_the_cost_leaves_out_fixed_pipes_and_is_null_outside_the_catalogue(check, tmp_path):
    path = write(tmp_path, changed(LOOP, "500 300", "500 315"))
    assert json.loads(check(path, "--json")[1])["cost"] is None
    assert json.loads(check(path, "--json", "--fixed-pipes", "P1, P2")[1])["cost"] == 400 * 116 + 800 * 61


def test_placeholders_fail_with_a_warning_and_valid_json(check):
    with pytest.warns(InputWarning, match="placeholder"):
        status, out = check(INPUTS / "pipe_placeholder_diameter.inp", "--json")
    assert status == 1
    assert json.loads(out, parse_constant=pytest.fail)["feasible"] is False
