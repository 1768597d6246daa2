import math
from dataclasses import replace

import numpy as np
import pytest

from tests.samples import LOOP, WNTR_NETWORKS, WORKS, changed, epanet_pressures, write
from wdnd_hpc import check, load_problem, solve
from wdnd_hpc.generate.network import generate_network
from wdnd_hpc.generate.recipe import recipe_of_size
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.write.sized_inp import sized_inp

DAY = changed(LOOP, "Duration 0", "Duration 24", "Units LPS", "Units LPS\nPattern day", " 0 Open", " 3 Open")
OWN = np.array([10, 8, 8, 7, 7], dtype=np.int16)


@pytest.fixture
def engine_for(tmp_path):
    return lambda text, **options: EpanetEngine(load_problem(write(tmp_path, text), **options))


def test_one_pipe_against_the_hazen_williams_formula(engine_for):
    engine = engine_for(
        "[JUNCTIONS]\nA 10 50\n[RESERVOIRS]\nR 60\n[PIPES]\nP R A 1000 1 130\n[OPTIONS]\nUnits LPS"
    )
    design = np.array([7], dtype=np.int16)
    pressure = 50 - 10.667 * 1000 * 0.05**1.852 / (130**1.852 * 0.15**4.871)
    velocity = 0.05 / (math.pi / 4 * 0.15**2)

    assessment = engine.assess(design)
    assert (assessment.min_pressure_m, assessment.max_velocity_m_s) == pytest.approx(
        (pressure, velocity), abs=2e-3
    )
    assert [each.kind for each in assessment.violations()] == ["min_pressure", "max_velocity"]
    assert engine.violation(design) == pytest.approx(20 - pressure + 10 * (velocity / 2 - 1), abs=2e-3)


@pytest.mark.parametrize(
    "text", [WORKS, changed(DAY, "R 60", "R 60 day", "Duration 24", "Duration 1\nPattern Timestep 0:30")]
)
def test_periods_are_those_of_epanet_on_the_sized_file(engine_for, tmp_path, text):
    engine = engine_for(text)
    design = engine.problem.uniform(9)
    expected = epanet_pressures(write(tmp_path, sized_inp(engine.problem, design)))

    found = {each.time: each.head - engine.problem.network.elevation for each in engine.periods(design)}
    assert list(found) == list(expected)
    assert np.array(list(found.values())) == pytest.approx(np.array(list(expected.values())), abs=1e-3)


@pytest.mark.parametrize(
    ("limits", "counters"),
    [
        ({}, [1, 1, 3]),
        ({"max_velocity": 1.5}, [1, 0, 3]),
        ({"max_velocity": 1.0}, [1, 0, 2]),
        ({"min_pressure": 47}, [1, 0, 1]),
    ],
)
def test_a_test_stops_at_the_first_period_that_fails(engine_for, limits, counters):
    """The feed runs at 0.64, 1.27 and 1.91 m/s in the three distinct periods."""
    engine = engine_for(DAY, **limits)
    engine.assess(OWN)
    assert engine.test(OWN) == bool(counters[1])
    assert engine.counters.tolist() == counters


def test_a_maximum_pressure_is_a_limit_too(engine_for, tmp_path):
    engine = engine_for(DAY, pressure_limits=write(tmp_path, "node,max_pressure\nC,45\n", "limits.csv"))
    [violation] = engine.assess(OWN).violations()
    assert (violation.kind, violation.id, violation.time_s) == ("max_pressure", "C", 0)
    assert engine.violation(OWN) == pytest.approx(violation.value - 45)
    assert not engine.test(OWN)


def test_still_water_exactly_on_the_limit_holds(engine_for):
    engine = engine_for(changed(DAY, "day 0.5 1.0 1.5", "day 0"), min_pressure=48)
    assert engine.test(OWN)
    assert engine.assess(OWN).feasible


@pytest.mark.parametrize("text", [DAY, WORKS], ids=["minor losses", "tanks and rules"])
def test_no_verdict_depends_on_an_earlier_one(engine_for, text):
    used, rng = engine_for(text, min_pressure=45), np.random.default_rng(1)
    designs = rng.integers(16, size=(60, len(used.problem.sized)), dtype=np.int16)
    for design in designs[::2]:
        used.test(design)
        used.assess(design)
    for design in designs[1::2]:
        assert used.violation(design) == EpanetEngine(used.problem).violation(design)


def test_change_each_keeps_the_moves_that_hold(engine_for):
    engine, judge = engine_for(DAY), engine_for(DAY)
    design, pipes, kept = OWN + 1, np.array([4, 0, 2, 1, 3]), np.zeros(5, dtype=bool)
    expected, verdicts = design.copy(), []
    for pipe in pipes:
        expected[pipe] -= 2
        verdicts.append(judge.test(expected))
        expected[pipe] += 0 if verdicts[-1] else 2

    assert 0 < engine.change_each(design, pipes, -2, kept) == sum(verdicts) < 5
    assert (design.tolist(), kept.tolist()) == (expected.tolist(), verdicts)
    assert engine.save()["counters"].tolist() == judge.counters.tolist()


@pytest.mark.parametrize("margin", [3e-2, 2e-3, 1e-4, 2e-6])
def test_verdicts_agree_with_the_assessment_however_close_the_limit(engine_for, margin):
    problem = engine_for(generate_network(recipe_of_size(100, 0.15, 1))).problem
    design = solve(problem, algorithm="ils+", engine="epanet", max_tests=600).design
    lowest = EpanetEngine(problem).assess(design).lowest.value
    for junction in range(0, len(lowest), 8):
        for sign in (-1, 1):
            least = problem.limits.min_pressure.copy()
            least[junction] = lowest[junction] + sign * margin
            engine = EpanetEngine(replace(problem, limits=replace(problem.limits, min_pressure=least)))
            if margin > 1e-5 or sign < 0:
                assert engine.test(design) == (sign < 0)
            assert engine.assess(design).feasible == (sign < 0)


def test_a_closed_engine_and_a_design_outside_the_catalogue_are_refused(engine_for):
    with engine_for(DAY) as engine, pytest.raises(ValueError, match="catalogue"):
        engine.test(OWN + 9)
    with pytest.raises(ValueError, match="closed"):
        engine.test(OWN)


@pytest.mark.parametrize(
    ("name", "least", "fastest"),
    [("Net1", 20, 2), ("Net2", 15, 2), ("Net3", -1, 3), ("ky4", 4, 6), ("ky10", -2, 20)],
)
def test_wntrs_examples_are_sized_over_the_whole_simulation(tmp_path, name, least, fastest):
    problem = load_problem(WNTR_NETWORKS / f"{name}.inp", min_pressure=least, max_velocity=fastest)
    result = solve(problem, algorithm="ils+", max_tests=20)
    assert (result.engine, result.feasible) == ("native", True)

    psi = epanet_pressures(write(tmp_path, sized_inp(problem, result.design)))
    assert np.min(list(psi.values())) / 0.4333 * 0.3048 == pytest.approx(result.min_pressure_m, abs=0.01)
    assert check(problem, result).feasible
