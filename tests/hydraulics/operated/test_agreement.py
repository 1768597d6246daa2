"""The expected values are EPANET's, tightly converged."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.random_towns import PARTS, town_inp, town_problem
from wdnd_hpc.hydraulics.engine import UNSOLVED_VIOLATION
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.hydraulics.operated.engine import OperatedEngine
from wdnd_hpc.hydraulics.operated.steady.state import datum_of

pytestmark = pytest.mark.filterwarnings("ignore::wdnd_hpc.errors.InputWarning")

BRIEFS = {
    "fire": "min_pressure = 5\n[fire]\nflow = 12\nmin_pressure = 25\nat = '2:30'",
    "outages": "min_pressure = 5\n[outages]\npipes = ['*']\nmin_pressure = 25",
    "case": "min_pressure = 5\n[[cases]]\nname = 'x'\nextra_demand = { J7 = 20 }\n"
    "closed = ['P13']\nmax_velocity = 1.5",
    "gradient": "min_pressure = 5\nmax_velocity = 9\nmax_gradient = 12\n"
    "[[pipes]]\nids = ['P1*']\noptions = ['keep', 'size']",
    "options": "min_pressure = 30\n[[pipes]]\nids = ['P1?']\noptions = ['omit', 'size']\n"
    "[[pipes]]\nids = ['P2', 'P3']\noptions = ['keep', 'duplicate']\nsame_size = true",
}


def designs(problem, seed, count, lowest=3):
    rng = np.random.default_rng(seed)
    return rng.integers(lowest, len(problem.catalogue), (count, len(problem.sized))).astype(np.int16)


def core_heads(problem, engine):
    """The times of the standing day's steps, the junctions that its solver keeps, and their heads."""
    day, graph = engine.save(), engine.layout.graph
    place = engine.layout.place[: problem.network.junction_count]
    kept = np.flatnonzero(place < graph.core_count)
    return (
        day["time"],
        kept,
        day["unknowns"][:, -graph.core_count :][:, place[kept]] + datum_of(problem.network),
    )


@pytest.mark.parametrize("part", PARTS)
@settings(max_examples=3)
@given(seed=st.integers(0, 10_000))
def test_each_part_gives_epanets_steps_and_heads(tmp_path, part, seed):
    problem = town_problem(tmp_path, town_inp(seed, part))
    engine = OperatedEngine(problem)
    engine.simulation.tanks.must_keep_water[:] = False
    with EpanetEngine(problem) as judge:
        for design in designs(problem, seed, 2):
            periods, violation = list(judge.periods(design)), engine.violation(design)
            assume(all(period.converged for period in periods))  # a PBV may leave no solution
            assert violation < UNSOLVED_VIOLATION
            times, kept, heads = core_heads(problem, engine)
            expected = np.array([period.head for period in periods])
            assert times == pytest.approx([period.time for period in periods], abs=2)
            close = 1e-2 if problem.network.equipment.tanks else 1e-3  # levels carry errors forward
            assert heads[0] == pytest.approx(expected[0, kept], abs=1e-3)
            assert heads == pytest.approx(expected[:, kept], abs=close)
            assert engine.extremes().lowest_head[: expected.shape[1]] == pytest.approx(
                expected.min(axis=0), abs=close
            )


def verdicts(problem, trials):
    engine = OperatedEngine(problem)
    with EpanetEngine(problem) as judge:
        return [(engine.test(each), engine.violation(each) == 0, judge.test(each)) for each in trials]


@pytest.mark.parametrize("part", ["level control", "FCV", "three-point pump", "powered pump", "PBV"])
def test_verdicts_on_duties_are_epanets(tmp_path, part):
    found = set()
    for seed in range(3):
        problem = town_problem(tmp_path, town_inp(seed, part), min_pressure=1, max_velocity=9)
        found |= set(verdicts(problem, designs(problem, seed, 12, lowest=2)))
    assert found == {(True, True, True), (False, False, False)}


@pytest.mark.parametrize("part", ["level control", "PRV"])
@pytest.mark.parametrize("brief", BRIEFS)
def test_verdicts_on_a_brief_are_epanets(tmp_path, part, brief):
    found = set()
    for seed in range(3):
        problem = town_problem(tmp_path, town_inp(seed, part), BRIEFS[brief], tank_levels="free")
        trials = np.vstack([designs(problem, seed, 6, lowest) for lowest in (2, 4)])
        if brief == "options":
            trials[
                np.random.default_rng(seed).random(trials.shape) < 0.15 * (problem.pipe_costs[:, 0] == 0)
            ] = 0
        found |= set(verdicts(problem, trials))
    assert found == {(True, True, True), (False, False, False)}
