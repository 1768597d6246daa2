import math
from dataclasses import replace

import numpy as np
import pytest

from tests.bound.tiny import optimum, tiny_problem
from tests.random_networks import random_problem, with_limits
from tests.samples import LOOP, WORKS, changed, write
from wdnd_hpc import load_problem
from wdnd_hpc.bound.proof.certificate import bound_proved
from wdnd_hpc.bound.run import BoundRun
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.model import Catalogue
from wdnd_hpc.search.budget import Budget


def run_for(problem, slices):
    run = BoundRun(problem)
    assert run.advance(Budget(max_tests=slices))
    return run


@pytest.mark.parametrize("seed", range(10))
def test_the_bound_nears_the_optimum_from_below_and_its_certificate_proves_it(tmp_path, seed):
    problem = tiny_problem(tmp_path, seed, with_brief=seed % 2)
    best, run = optimum(problem), run_for(problem, 150)
    assert 0.8 * best <= run.lower_bound <= best
    assert not run.is_tight or run.lower_bound == pytest.approx(best)
    assert bound_proved(run.description, run.certificate()) == run.lower_bound


@pytest.mark.parametrize("seed", range(4))
def test_a_design_exactly_on_every_limit_is_not_ruled_out_but_one_just_over_is(tmp_path, seed):
    problem = replace(tiny_problem(tmp_path, seed), catalogue=Catalogue(np.array([0.125]), np.array([10.0])))
    with EpanetEngine(problem) as engine:
        seen = engine.assess(problem.uniform(0))
    lowest, highest = seen.lowest.value, seen.highest.value
    exact = with_limits(
        problem, min_pressure=lowest, max_pressure=highest, velocity=seen.fastest.value + 1e-9
    )
    run = BoundRun(exact)
    run._prover._holds = lambda _: False  # or it would stop at once
    run.advance(Budget(max_tests=100))
    assert run.lower_bound == pytest.approx(problem.cost(problem.uniform(0)))
    assert run_for(with_limits(problem, min_pressure=lowest + 0.05), 600).lower_bound == math.inf


def test_two_loop_is_proved_optimal(shared):
    run = run_for(load_problem(shared / "networks" / "two-loop.toml"), 5000)
    assert (run.lower_bound, run.is_tight) == (419_000, True)


def test_resuming_is_exact_after_any_slice(tmp_path):
    problem = random_problem(tmp_path, 3, junctions=4, chords=2, reservoirs=2, periods=2)
    whole, run = run_for(problem, 250), BoundRun(problem)
    assert len(whole.certificate().splits) > 1
    for slices in (0, 5, 11, 12, 100, 201, 202, 203, 250):
        run.advance(Budget(max_tests=slices))
        state, run = run.save(), BoundRun(problem)
        run.restore(state)
    expected = whole.save()
    assert [point[1:] for point in run.trace] == [point[1:] for point in whole.trace]
    assert [name for name, values in run.save().items() if not np.array_equal(values, expected[name])] == [
        "seconds",
        "trace",
    ]


def test_a_pause_leaves_a_valid_bound(tmp_path):
    run = BoundRun(load_problem(write(tmp_path, LOOP)))
    assert not run.advance(Budget(time_limit=60), lambda: run.slices == 3)
    assert run.lower_bound == 9 * load_problem(tmp_path / "town.inp").network.length.sum()


@pytest.mark.filterwarnings("ignore::wdnd_hpc.InputWarning")
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (WORKS, "tanks, pumps, valves"),
        (changed(LOOP, "[END]", "[DEMANDS]\nB -3\n[END]"), "an inflow"),
    ],
)
def test_beyond_the_argument_the_bound_is_the_cheapest_options(tmp_path, text, cause):
    problem = load_problem(write(tmp_path, text))
    run = run_for(problem, 100)
    assert cause in run.reason
    assert run.lower_bound == bound_proved(run.description, run.certificate())
    assert run.lower_bound == pytest.approx(problem.cost(problem.uniform(0)))


IDLE_ON_A_HILL = """\
[JUNCTIONS]
A 0 5
HILL 45 0
[RESERVOIRS]
R 50
[PIPES]
P R A 100 100 130
SPUR A HILL 100 100 130
[OPTIONS]
Units LPS
"""


@pytest.mark.filterwarnings("ignore::wdnd_hpc.InputWarning")
def test_an_idle_junction_has_no_limit_once_its_pipe_is_omitted(tmp_path):
    write(tmp_path, IDLE_ON_A_HILL)
    brief = 'network = "town.inp"\n[[pipes]]\nids = ["SPUR"]\noptions = ["size", "omit"]'
    problem = load_problem(write(tmp_path, brief, "town.toml"))
    assert run_for(problem, 1000).lower_bound == optimum(problem) == 3500


@pytest.mark.filterwarnings("ignore::wdnd_hpc.InputWarning", "error::RuntimeWarning")
@pytest.mark.parametrize(
    ("text", "fixed_pipes"),
    [
        (changed(IDLE_ON_A_HILL, "A 0 5", "A 0 0", "HILL 45", "HILL 5"), None),
        (changed(IDLE_ON_A_HILL, "A HILL 100 100 130", "A HILL 100 100 130 0 Closed"), None),
        (
            changed(
                IDLE_ON_A_HILL, "HILL 45", "HILL 5", "R 50", "R 50\nS 49", "[OPT", "RS R S 9 99 130\n[OPT"
            ),
            None,
        ),
        (changed(IDLE_ON_A_HILL, "HILL 45", "HILL 5", "[OPT", "THIN R HILL 100 1.5 130\n[OPT"), ["THIN"]),
    ],
    ids=["no demand", "cut off", "from reservoir to reservoir", "a fixed pipe of 1.5 mm"],
)
def test_odd_networks(tmp_path, text, fixed_pipes):
    problem = load_problem(write(tmp_path, text), fixed_pipes=fixed_pipes)
    assert run_for(problem, 500).lower_bound == optimum(problem)
