"""Whole briefs, from the problem file to the model that is written."""

import json
import os

import numpy as np
import pytest

from tests.bare_epanet import newer_library, simulate
from tests.hydraulics.test_operation import text_of
from tests.random_briefs import compare, random_brief, write_brief
from tests.read.brief.samples import brief, brief_file
from tests.samples import LOOP, WORKS, changed, with_section, write
from wdnd_hpc import check, load_problem, solve, write_inp
from wdnd_hpc.campaign.plan.fingerprint import changed_parts, problem_hash
from wdnd_hpc.cli import main
from wdnd_hpc.hydraulics.choice import open_engine
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.hydraulics.idle_feeds import with_idle_feeds_shut
from wdnd_hpc.hydraulics.native.engine import NativeEngine
from wdnd_hpc.hydraulics.verdict import judge
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.write.problem_copy import save_problem
from wdnd_hpc.write.schedule import schedule_csv
from wdnd_hpc.write.sized_inp import differs_only_in_sizes, sized_inp

pytestmark = pytest.mark.filterwarnings("ignore::wdnd_hpc.InputWarning")

RENEWAL = """\
min_pressure = 43
[[pipes]]
ids = ["*"]
options = ["keep", "reline", "duplicate"]
reline = { cost_per_m = 8, roughness = 150 }
[[pipes]]
ids = ["P5"]
options = ["omit", "size"]
[fire]
flow = 60
min_pressure = 30
"""


@pytest.mark.parametrize("engine", ["auto", "epanet"])
@pytest.mark.parametrize("seed", [0, 1, 2, 38, 58])
def test_anneal_finds_the_optimum_that_enumeration_finds(tmp_path, seed, engine):
    ours, least, most = compare(seed, tmp_path, engine, max_tests=600)
    assert least <= ours <= most


@pytest.mark.parametrize("algorithm", ["ils", "ils+"])
def test_the_ils_family_takes_briefs(tmp_path, algorithm):
    problem = brief(tmp_path, RENEWAL)
    result = solve(problem, algorithm=algorithm, max_tests=500)
    assert check(problem, result).feasible
    assert result.cost < problem.cost(problem.uniform(len(problem.catalogue) - 1)) / 2


@pytest.mark.parametrize("seed", range(25))
def test_any_design_gets_the_same_verdict_from_its_model_and_its_schedule(tmp_path, seed):
    path = write_brief(random_brief(seed), tmp_path)
    problem = load_problem(path, allow_existing=False, pressure_at="all")
    design = np.random.default_rng(seed).integers(
        len(problem.catalogue), size=len(problem.sized), dtype=np.int16
    )
    direct, data = judge(problem, Sizes.of_design(problem, design))[0], sized_inp(problem, design)
    model = write(tmp_path, data, "out.inp")
    schedule = write(tmp_path, schedule_csv(problem, design, np.zeros(problem.network.link_count)), "out.csv")
    as_network = write(tmp_path, changed(path.read_text(), "it.inp", "out.inp"), "out.toml")

    verdicts = (
        check(problem, model),
        check(problem, schedule),
        check(load_problem(as_network, allow_existing=False, pressure_at="all")),
    )
    assert [each.min_pressure_m for each in verdicts] == pytest.approx([direct.min_pressure_m] * 3, abs=1e-3)
    assert [each.feasible for each in verdicts[:2]] == [direct.feasible] * 2
    assert verdicts[2].feasible >= direct.feasible
    assert verdicts[1].cost == pytest.approx(problem.cost(design))
    assert differs_only_in_sizes(problem, data)
    assert simulate(data.decode())


def test_the_model_has_omitted_pipes_closed_and_duplicates_added(tmp_path):
    problem = brief(
        tmp_path,
        '[[pipes]]\nids = ["P1"]\noptions = ["duplicate"]\n[[pipes]]\nids = ["P5"]\noptions = ["omit"]',
        with_section("[STATUS]\nP5 Open"),
    )
    result = solve(problem, max_tests=300)
    write_inp(problem, result, tmp_path / "out.inp")
    [step] = simulate((tmp_path / "out.inp").read_text())

    assert (result.actions["P1"], result.actions["P5"], result.diameters_mm["P5"]) == ("duplicate", "omit", 0)
    assert (step.links["P5"]["flow"], step.links["P1-dup"]["flow"] > 0) == (0, True)
    assert min(map(step.pressure, "ABCD")) == pytest.approx(result.min_pressure_m, abs=1e-3)


def test_check_gives_each_hydrant_its_pressure_and_the_flow_available(tmp_path):
    verdict = check(brief(tmp_path, "[fire]\nflow = 60\nmin_pressure = 30"))

    def with_fire(flow):
        return simulate(changed(LOOP, "D 9 15", f"D 9 {15 + flow}"))[0]

    hydrant = verdict.hydrants["D"]
    assert hydrant["pressure_m"] == pytest.approx(with_fire(60).pressure("D"), abs=1e-3)
    assert min(map(with_fire(hydrant["available_l_s"]).pressure, "ABCD")) == pytest.approx(30.02, abs=0.02)
    assert {each.case for each in verdict.violations} == {
        f"fire at {name}" for name, row in verdict.hydrants.items() if row["available_l_s"] < 60
    }


def test_a_case_starts_as_the_day_has_its_tanks_pumps_and_valves(tmp_path):
    """With no fire to speak of, a case is the day's own state at its time."""
    steps = simulate(WORKS)
    for hour in (0, 2, 5):
        step = next(each for each in steps if each.time == hour * 3600)
        hydrants = check(brief(tmp_path, f'[fire]\nat = "{hour}:00"\nflow = 1e-6', WORKS)).hydrants
        assert {name: row["pressure_m"] for name, row in hydrants.items()} == pytest.approx(
            {name: step.pressure(name) for name in hydrants}, abs=2e-3
        )


@pytest.mark.skipif(not newer_library(), reason="needs owa-epanet")
def test_cases_are_the_same_on_the_newer_library(tmp_path, wdnd):
    path = brief_file(
        tmp_path, '[fire]\nat = "5:00"\nflow = 10\n[[cases]]\nclosed = ["U", "P2"]\nmin_pressure = 45', WORKS
    )
    newer = json.loads(
        wdnd("check", path, "--json", env=os.environ | {"WDND_EPANET_LIBRARY": newer_library()}).stdout
    )
    ours = check(path)
    assert [each["pressure_m"] for each in newer["hydrants"].values()] == pytest.approx(
        [each["pressure_m"] for each in ours.hydrants.values()], abs=0.01
    )
    assert {(each["id"], each["case"]) for each in newer["violations"]} == {
        (each.id, each.case) for each in ours.violations
    }


def test_a_closed_pump_leaves_the_tank_to_supply_alone(tmp_path):
    text = text_of("tank_drained_by_design")
    verdict = check(
        brief(
            tmp_path, '[[cases]]\nname = "power cut"\nat = "0:00"\nclosed = ["PU"]\nmin_pressure = 50', text
        )
    )
    step = simulate(with_section("[STATUS]\nPU Closed", text))[0]
    assert (verdict.violations[0].case, verdict.violations[0].value) == (
        "power cut",
        pytest.approx(min(map(step.pressure, "ABCD")), abs=1e-3),
    )


def test_check_finds_sizes_that_the_brief_does_not_allow(tmp_path):
    problem = brief(tmp_path, 'min_diameter = 200\n[[pipes]]\nids = ["P1", "P2"]\nsame_size = true')
    assert [(each.kind, each.id) for each in check(problem).violations] == [
        ("same_size", "P2"),
        ("min_diameter", "P4"),
        ("min_diameter", "P5"),
    ]


def test_the_summary_gives_cost_by_option_and_the_cases_that_bind(tmp_path, capsys):
    assert main(["solve", str(brief_file(tmp_path, RENEWAL)), "--max-tests", "500"]) == 0
    out = capsys.readouterr().out
    costs = [float(line.split()[-1].replace(",", "")) for line in out.split("\n\n")[1].splitlines()[1:]]
    assert f"Cost: {sum(costs):,.2f}, confirmed by EPANET in every period and in 4 cases" in out
    assert "in the case 'fire at " in out


def test_a_stored_copy_is_the_same_problem_and_a_changed_case_is_noticed(tmp_path):
    problem = load_problem(write_brief(random_brief(38), tmp_path))
    assert problem_hash(load_problem(save_problem(problem, tmp_path / "copy"))) == problem_hash(problem)
    assert changed_parts(
        brief(tmp_path, RENEWAL), brief(tmp_path, changed(RENEWAL, "flow = 60", "flow = 61"))
    ) == ["cases"]


@pytest.mark.parametrize("velocity", ["", "max_velocity = 2.5"])
def test_cases_as_periods_of_the_loop_engine_get_epanets_verdicts(tmp_path, velocity):
    """The day and the two tables each have limits of their own."""
    cases = (
        f"[fire]\nflow = 25\nmin_pressure = 14\n{velocity}\n[[cases]]\ndemand_factor = 0.2\nmin_pressure = 47"
    )
    problem = brief(tmp_path, f"min_pressure = 30\nmax_velocity = 2.5\n{cases}")
    native, verdicts = open_engine("auto", problem, None), []
    assert isinstance(native, NativeEngine)
    with EpanetEngine(problem) as epanet:
        for design in np.random.default_rng(1).integers(4, size=(100, 5), dtype=np.int16) | np.int16(
            [3, 0, 0, 0, 0]
        ):
            assert native.violation(design) == pytest.approx(epanet.violation(design), rel=0.01, abs=0.01)
            pipes, ours, theirs = np.flatnonzero(design), *np.zeros((2, 5), dtype=np.bool_)
            native.change_each(design.copy(), pipes, -1, ours)
            epanet.change_each(design.copy(), pipes, -1, theirs)
            assert ours.tolist() == theirs.tolist()
            verdicts += ours[: len(pipes)].tolist()
    assert 0.05 < np.mean(verdicts) < 0.95


def test_a_check_valve_that_no_design_can_use_is_shut_for_the_search(tmp_path):
    """Water from Low, at 35 m, cannot give D its 9 + 30 m, but can give it 9 + 20."""
    network = with_section(
        "[JUNCTIONS]\nE 0 0\n[RESERVOIRS]\nLow 35\n[PIPES]\nP6 Low E 10 300 130 0 CV\nP7 E D 10 300 130"
    )
    for pressure, valves in ((30, ()), (20, (5,))):
        problem = brief(tmp_path, f"min_pressure = {pressure}", network)
        assert with_idle_feeds_shut(problem).network.equipment.check_valves == valves
        assert solve(problem, max_tests=300).feasible
