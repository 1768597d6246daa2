import numpy as np
import pytest

from tests.random_towns import town_inp, town_problem
from wdnd_hpc.compiled.struct import lane_array
from wdnd_hpc.hydraulics.engine import HYDRAULIC_SOLVES
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.hydraulics.insight import DOWN, UP, new_rung_effects
from wdnd_hpc.hydraulics.operated.engine import OperatedEngine
from wdnd_hpc.model import Catalogue
from wdnd_hpc.search.anneal.ladder import steps_from

pytestmark = pytest.mark.filterwarnings("ignore::wdnd_hpc.errors.InputWarning")

FINE = Catalogue(0.13 * 1.02 ** np.arange(3), np.array([10.0, 11.0, 12.0]))
SWITCHED = """\
[JUNCTIONS]
A 0 0
B 0 10 rush
[RESERVOIRS]
R 40
[TANKS]
T 30 2 0 4 10 0
[PIPES]
P1 R A 100 160 130 0 Closed
P2 T A 100 160 130
P3 A B 100 160 130
[PATTERNS]
rush 1 3
[CONTROLS]
LINK P1 OPEN IF NODE T BELOW {level}
[TIMES]
Duration 1:00
[OPTIONS]
Units LPS
"""


def foreseen_and_true(problem, design, pipe, direction):
    """The changes in the sixteen misses nearest to zero, and in the tanks' last levels."""
    engine = OperatedEngine(problem)
    engine.violation(design)
    misses = engine.misses()
    limits = np.r_[engine.last_levels(), np.argsort(-misses.worst)][:16]
    windows, before = misses.by_period[limits].argmax(axis=1), misses.worst[limits]
    effects = new_rung_effects(len(design), limits, windows, lane_array(2))
    effects.target[:] = steps_from(problem, design)
    engine.rung_effects(effects, len(limits))
    foreseen, changed = np.zeros((2, 8)), design.copy()
    for k in range(effects.column_count[pipe]):
        foreseen[effects.column_block[k, pipe]] = effects.column[k, pipe, direction]
    changed[pipe] = effects.target[pipe, direction]
    engine.violation(changed)
    return foreseen.ravel(), engine.misses().by_period[limits, windows] - before


@pytest.mark.parametrize(
    ("part", "brief"),
    [("level control", ""), ("PRV", ""), ("FCV", ""), ("emitter", ""), ("tank", "[fire]\nflow = 20\n")],
)
def test_a_small_change_of_size_does_what_was_foreseen(tmp_path, part, brief):
    problem = town_problem(tmp_path, town_inp(4, part), brief, FINE, min_pressure=1)
    pairs = [foreseen_and_true(problem, problem.uniform(1), pipe, DOWN) for pipe in range(len(problem.sized))]
    foreseen, true = np.array(pairs).transpose(1, 0, 2)
    assert np.abs(true).max() > 0.05
    assert np.abs(foreseen - true).sum() < 0.2 * np.abs(true).sum()


def test_building_a_pipe_does_what_was_foreseen(tmp_path):
    brief = "[[pipes]]\nids = ['P14']\noptions = ['omit', 'size']\nmin_diameter = 80\n"
    problem = town_problem(tmp_path, town_inp(4, "PRV"), brief, min_pressure=1)
    design, pipe = problem.uniform(4), problem.network.link_ids.index("P14")
    design[pipe] = 0
    foreseen, true = foreseen_and_true(problem, design, pipe, UP)
    assert np.abs(true).max() > 0.02
    assert np.abs(foreseen - true).sum() < 0.3 * np.abs(true).sum()


@pytest.mark.parametrize(("seconds_to_spare", "is_firm"), [(3, False), (60, True)])
def test_a_design_that_holds_by_luck_of_timing_is_not_firm(tmp_path, seconds_to_spare, is_firm):
    """The tank alone cannot serve the rush. It opens the main just before that begins."""
    level = 2 - 0.01 * (3600 - seconds_to_spare) / (25 * np.pi)
    settings = {"min_pressure": 30, "max_velocity": 9, "tank_levels": "free"}
    problem = town_problem(tmp_path, SWITCHED.format(level=level), **settings)
    engine, design = OperatedEngine(problem), problem.uniform(4)
    assert engine.violation(design) == 0
    assert (engine.firm_violation(design) == 0) == is_firm


@pytest.mark.parametrize(("part", "days_solved"), [("PRV", 1), ("overflow", 2), ("time control", 2)])
def test_days_that_repeat_are_not_simulated(tmp_path, part, days_solved):
    text = town_inp(1, part, periods=8).replace("Duration 7:00", "Duration 168:00")
    problem = town_problem(tmp_path, text, min_pressure=45, tank_levels="free")
    engine, design = OperatedEngine(problem), problem.uniform(4)
    with EpanetEngine(problem) as judge:
        assert engine.violation(design) == pytest.approx(judge.violation(design), abs=0.03)
        assert engine.counters[HYDRAULIC_SOLVES] < (days_solved + 1.1) / 7 * judge.counters[HYDRAULIC_SOLVES]


def test_a_design_of_the_wrong_shape_is_refused(tmp_path):
    problem = town_problem(tmp_path, town_inp(0, "tank"))
    engine = OperatedEngine(problem)
    with pytest.raises(ValueError, match="one entry for each"):
        engine.test(problem.uniform(0)[1:])
    with pytest.raises(ValueError, match="rows of the catalogue"):
        engine.violation(problem.uniform(99))


def test_a_narrow_pipe_between_two_large_flows_is_solved(tmp_path):
    """It carries the small difference of two flows, which float32 cannot hold."""
    text = (
        "[JUNCTIONS]\nA 0 900.123\nB 0 700.321\n[RESERVOIRS]\nR 90\nS 88\n[PIPES]\nP1 R A 10 500 130\n"
        "P2 A B 5000 25 130\nP3 B S 10 500 130\n[OPTIONS]\nUnits LPS\n"
    )
    problem, design = town_problem(tmp_path, text, max_velocity=9), np.array([7, 0, 7], dtype=np.int16)
    engine = OperatedEngine(problem)
    assert engine.violation(design) == 0
    with EpanetEngine(problem) as judge:
        assert engine.extremes().lowest_head[:2] == pytest.approx(next(judge.periods(design)).head, abs=1e-3)
