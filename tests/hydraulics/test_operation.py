"""Tanks, pumps and valves. The right values are by hand, or by EPANET 2.3 where 2.2 is at fault."""

import json
import os
from pathlib import Path

import pytest

from tests.bare_epanet import newer_library, simulate, water_from_nothing
from tests.hydraulics.random_works import audit
from tests.samples import WNTR_NETWORKS, changed, write
from wdnd_hpc import InputError, InputWarning, check, load_problem, solve, write_inp
from wdnd_hpc.cli import main
from wdnd_hpc.write.sized_inp import sized_inp

FILES = Path(__file__).parent / "operation"

pytestmark = pytest.mark.filterwarnings("ignore::wdnd_hpc.InputWarning")
needs_newer = pytest.mark.skipif(not newer_library(), reason="needs owa-epanet")

LOWEST_PRESSURES = {
    "pump_beyond_curve": (38.56, "Pump PU runs beyond the end of its curve"),
    "pump_suction": (0.96, None),
    "closed_valve_dead_end": (45.87, "cut off junction E, F"),
    "prv_behind_closed_pipes": (41.68, "cut off junction X1, X2, X3"),
    "emitter_backflow_no": (-12.30, "The emitter at E"),
    "pump_opened_by_pressure": (34.51, "2.2 may leave it closed"),
    "emitter_kpa": (34.19, "EPANET 2.3"),
    "prv_specific_gravity": (28.90, "EPANET 2.3"),
    "power_pump_si": (38.10, None),
    "tanks_after_pipes": (44.87, None),
}


def text_of(name):
    return (FILES / f"{name}.inp").read_text()


def sized(problem, result):
    return sized_inp(problem, result.design).decode("latin-1")


@pytest.mark.parametrize("name", LOWEST_PRESSURES)
def test_the_lowest_pressure_and_the_warning(name):
    pressure, warning = LOWEST_PRESSURES[name]
    verdict = check(FILES / f"{name}.inp")
    assert verdict.min_pressure_m == pytest.approx(pressure, abs=0.006)
    assert [warning in each for each in verdict.warnings] == [True] * bool(warning)


@needs_newer
@pytest.mark.parametrize(
    "name", ["power_pump_si", "emitter_kpa", "prv_specific_gravity", "emitter_backflow_no"]
)
def test_the_newer_library_gives_the_same(wdnd, name):
    done = wdnd(
        "check", FILES / f"{name}.inp", "--json", env=os.environ | {"WDND_EPANET_LIBRARY": newer_library()}
    )
    assert json.loads(done.stdout)["min_pressure_m"] == pytest.approx(LOWEST_PRESSURES[name][0], abs=0.006)


def test_a_tank_that_is_empty_supplies_nothing():
    verdict = check(FILES / "tank_empty_short_pipe.inp")
    assert not verdict.feasible
    assert (verdict.violations[0].kind, verdict.violations[0].id) == ("tank_empty", "T")
    assert "tank T is empty from 0:50" in str(verdict.violations[0])


def test_the_last_litres_of_a_tank_do_not_last_an_hour():
    problem = load_problem(FILES / "tank_last_litres.inp", tank_levels="free")
    for engine in ("auto", "epanet"):
        result = solve(problem, engine=engine, max_tests=1500)
        assert water_from_nothing(simulate(sized(problem, result)), "T") < 0.001


def test_a_full_tank_takes_no_more_unless_it_overflows(tmp_path):
    """Between a reservoir and a tank, EPANET 2.2 looks only at the first."""
    text = changed(text_of("tank_last_litres"), "6 C T 100", "6 R T 2000")
    assert [each.kind for each in check(write(tmp_path, text)).violations] == ["tank_overfilled"]

    verdict = check(write(tmp_path, changed(text, "4 6 0", "4 6 0 * YES")))
    assert verdict.feasible
    assert "Tank T overflows" in verdict.warnings[0]


def test_a_tank_is_sustained_unless_it_is_free():
    path = FILES / "tank_drained_by_design.inp"
    own_end = check(path).tanks["T"]["end_m"]
    problem = load_problem(path)
    sustained, free = (
        solve(each, max_tests=1500) for each in (problem, load_problem(path, tank_levels="free"))
    )

    end = simulate(sized(problem, sustained))[-1].pressure("T")
    assert sustained.tanks["T"]["end_m"] == pytest.approx(end, abs=0.002)
    assert end >= min(5, own_end) - 0.05 * 6 - 0.002
    assert free.cost < sustained.cost
    assert [(each.kind, each.id) for each in check(problem, free).violations] == [("tank_level", "T")]


def test_with_placeholders_a_tank_is_held_to_its_starting_level(tmp_path):
    problem = load_problem(
        write(tmp_path, changed(text_of("tank_drained_by_design"), "4000 300", "4000 0.0001"))
    )
    assert problem.limits.duties.lowest_end.tolist() == pytest.approx([5 - 0.05 * 6])


def test_a_flow_control_valve_goes_on_delivering():
    problem = load_problem(FILES / "flow_valve_starved.inp")
    [step] = simulate(sized(problem, solve(problem, max_tests=500)))
    assert step.links["V"]["flow"] == pytest.approx(50, abs=0.05)

    [violation] = check(problem, {"1": 100, "2": 20, "3": 20}).violations[:1]
    assert (violation.kind, violation.id, violation.limit) == ("valve_flow", "V", pytest.approx(50, abs=0.01))


def test_a_valve_cannot_pass_more_than_it_would_wide_open(tmp_path):
    """With K = 400, 50 L/s lose 10.2 m in the valve. These pipes leave it 6 m."""
    path = write(tmp_path, changed(text_of("flow_valve_starved"), "FCV 50", "FCV 50 400"))
    assert check(path).feasible
    assert "valve_flow" in [each.kind for each in check(path, {"1": 200, "2": 200, "3": 160}).violations]


def test_a_pump_is_not_pushed_off_its_curve(tmp_path):
    text = changed(
        text_of("pump_beyond_curve"), "R 58", "R 58\nLow 30", "[PUMPS]", "P6 D Low 500 20 130\n[PUMPS]"
    )
    path = write(tmp_path, changed(text, "c 24 15", "c 40 15"))
    assert check(path).warnings == []
    assert check(path, {"P6": 200}).violations[0].kind == "pump_flow"


@pytest.mark.parametrize(
    ("name", "edit", "cause", "most_tests"),
    [
        ("pump_suction", (), "--pressure-at customers", 1),
        ("emitter_backflow_no", (), "Junction E is too high", 1),
        ("closed_valve_demand", (), "valve V1 is closed", 1),
        (
            "closed_valve_demand",
            ("V1 D E 100 TCV 0", "V1 E D 100 PRV 30", "V1 Closed", ""),
            "valve V1 points the other way",
            1,
        ),
        ("prv_below_minimum", (), "the PRV V1 is set to give 28.00 m", 1),
        ("pump_suction", ("c 55 50", "c 55 18", "S 4 0", "S -30 0"), "pump PU gives at most", 1),
        ("tank_runs_dry", (), "tank T", 300),
    ],
)
def test_the_true_cause_is_named(tmp_path, name, edit, cause, most_tests):
    result = solve(write(tmp_path, changed(text_of(name), *edit)), max_tests=300)
    assert cause in result.reason
    assert "size above" not in result.reason
    assert result.tested <= most_tests
    assert not result.min_pressure_m < -1000


def test_too_little_time_is_named(tmp_path):
    """The largest pipes, which are tried first, drain the tank into the lower reservoir."""
    text = changed(
        text_of("tank_last_litres"), "R 45", "R 45\nLow 21", "[PATTERNS]", "7 C Low 100 20 130\n[PATTERNS]"
    )
    path = write(tmp_path, text)
    assert "ended after only 2 tests" in solve(path, algorithm="ils", max_tests=2).reason
    assert solve(path, algorithm="ils", max_tests=30).feasible


def test_pipes_larger_than_the_catalogue_are_named(tmp_path):
    prices = write(tmp_path, "diameter_mm,cost_per_m\n100,10\n150,20\n", "prices.csv")
    result = solve(load_problem(FILES / "power_pump_si.inp", catalogue=prices, max_velocity=2), max_tests=300)
    assert "P1" in result.reason
    assert "150 mm" in result.reason


def test_junctions_without_a_demand_need_nothing_or_what_they_have(tmp_path):
    path = write(tmp_path, changed(text_of("pump_suction"), "S 4 0", "S 7 0"))
    problem = load_problem(path, pressure_at="customers")
    assert problem.limits.min_pressure.tolist() == [20, 20, 20, 20, -2.05, 0]
    assert solve(problem, max_tests=200).feasible


def test_limits_are_eased_to_what_exists_and_listed():
    with pytest.warns(InputWarning, match="eased"):
        problem = load_problem(FILES / "prv_below_minimum.inp", allow_existing=True, max_velocity=0.7)
    eased = {(each.kind, each.id): each.eased_to for each in problem.statement.eased}
    assert eased["min_pressure", "B"] == 14.89
    assert eased["max_velocity", "P1"] == 0.77  # 54 L/s in 300 mm is 0.764 m/s
    assert check(problem).feasible
    assert solve(problem, max_tests=300).feasible


PEAK_BETWEEN_STEPS = """\
[JUNCTIONS]
A 0 30 day
[RESERVOIRS]
R 40
[TANKS]
T 20 3 0 20 5 0
[PIPES]
1 R A 1500 150 130
2 A T 2000 100 130
[PATTERNS]
day 0 1
[TIMES]
Duration 12:00
Hydraulic Timestep 12:00
Pattern Timestep 12:00
Report Timestep 12:00
[OPTIONS]
Units LPS
"""


def test_a_design_that_holds_only_at_coarse_steps_gets_a_warning(tmp_path):
    """One long step fills the tank at its first rate, so the pressure at the peak is overstated."""
    fine = changed(PEAK_BETWEEN_STEPS, "Hydraulic Timestep 12:00", "Hydraulic Timestep 0:05")
    coarse, true = (simulate(text)[-1].pressure("A") for text in (PEAK_BETWEEN_STEPS, fine))
    path = write(tmp_path, PEAK_BETWEEN_STEPS)
    assert coarse - true > 0.6

    assert check(load_problem(path, min_pressure=true + 0.4)).warnings == []
    verdict = check(load_problem(path, min_pressure=true + 0.6))
    assert verdict.feasible
    assert "--time-step 0:05" in verdict.warnings[0]
    assert not check(load_problem(path, min_pressure=true + 0.6, time_step="0:05")).feasible


def test_the_time_step_is_used_and_written(tmp_path):
    problem = load_problem(FILES / "tank_drained_by_design.inp", time_step="0:10")
    steps = simulate(sized(problem, solve(problem, max_tests=50)))
    assert steps[1].time == 600
    for step in ("2:00", "5", "soon"):
        with pytest.raises(InputError, match=r"time.step"):
            load_problem(FILES / "tank_drained_by_design.inp", time_step=step)


def test_a_file_that_epanet_would_refuse_gets_a_warning(tmp_path):
    problem = load_problem(FILES / "tanks_after_pipes.inp")
    with pytest.warns(InputWarning, match="EPANET will refuse .*undefined node T"):
        write_inp(problem, solve(problem, max_tests=50), tmp_path / "out.inp")


def test_the_summary_shows_tanks_and_energy_beside_the_files_own(capsys):
    assert main(["solve", str(FILES / "tank_drained_by_design.inp"), "--max-tests", "200"]) == 0
    out, steps = capsys.readouterr().out, simulate(text_of("tank_drained_by_design"))
    kwh = sum(
        9.80 * step.links["PU"]["flow"] / 1000 * -step.links["PU"]["loss"] / 0.75 * step.length / 3600
        for step in steps
    )

    assert "The prices are the paper's." in out
    assert (
        next(line for line in out.splitlines() if line.startswith("T ")).split()[-1]
        == f"{steps[-1].pressure('T'):.2f}"
    )
    assert float(out.split("kWh, against ")[1].split()[0].replace(",", "")) == pytest.approx(kwh, rel=0.002)


@needs_newer
def test_the_sized_net1_holds_on_the_newer_library():
    problem = load_problem(WNTR_NETWORKS / "Net1.inp")
    steps = simulate(sized(problem, solve(problem, max_tests=1000)), newer=True, units="GPM")
    junctions = problem.network.node_ids[: problem.network.junction_count]
    assert min(step.pressure(junction) for step in steps for junction in junctions) * 0.3048 > 19.99


@needs_newer
@pytest.mark.parametrize("seed", range(12))
def test_confirmed_designs_of_random_works_pass_an_audit(tmp_path, seed):
    assert audit(seed, tmp_path) == [[], []]
