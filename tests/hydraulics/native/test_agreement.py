"""The native engine against a tightly converged EPANET."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.random_networks import random_problem, with_limits
from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.hydraulics.moves import new_moves
from wdnd_hpc.hydraulics.native.engine import NativeEngine
from wdnd_hpc.hydraulics.native.layout import lay_out
from wdnd_hpc.hydraulics.native.solver import period_order
from wdnd_hpc.hydraulics.native.survey import new_survey, take_survey
from wdnd_hpc.load import load_problem
from wdnd_hpc.search.algorithms import find_algorithm

MILLIMETRE = 1e-3
NETWORKS = [
    *(f"{name}.toml" for name in ("two-loop", "hanoi", "fossolo", "modena", "balerma")),
    *(f"{name}.inp" for name in ("kl", "day-100", "day-198", "day-199", "day-499", "day-1009")),
]
shapes = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 10**6),
        "junctions": st.integers(1, 30),
        "chords": st.integers(0, 14),
        "reservoirs": st.integers(1, 3),
        "periods": st.sampled_from([1, 2, 8, 9, 27]),
        "law": st.sampled_from(["H-W", "D-W"]),
        "awkward": st.booleans(),
    }
)


def native_heads(problem, engine, design):
    """(periods, junctions). A verdict stops as soon as it is known, so ask until the flows have converged."""
    for _ in range(12):
        engine.violation(design)
    survey, network = new_survey(engine.solver), problem.network
    take_survey(survey, engine.solver)
    by_node = np.empty((network.node_count, period_order(problem).size))
    by_node[lay_out(network).nodes] = survey.miss[: network.node_count].reshape(network.node_count, -1)
    heads = np.empty((network.period_count, network.junction_count))
    lowest = network.elevation + problem.limits.min_pressure + MILLIMETRE
    heads[period_order(problem).ravel()] = lowest - by_node[: network.junction_count].T
    return heads


def assert_heads_agree(problem, engine, judge, design):
    expected = np.array([period.head for period in judge.periods(design)])
    assert np.abs(native_heads(problem, engine, design) - expected).max() < MILLIMETRE


def assert_verdict_agrees(problem, judge, design, passed):
    """What passes holds. What fails does not, or only by 1 mm or 0.01% (and a fifth, for rounding)."""
    seen, limits = judge.assess(design), problem.limits
    spare = min(
        seen.spare_pressure.min(),
        (limits.max_pressure - seen.highest.value).min(),
        10 * (1 - seen.max_velocity_m_s / limits.max_velocity),
    )
    assert seen.feasible if passed else spare < 1.2 * MILLIMETRE


def audit_one_pass(problem, engine, judge, design, rng, most):
    """Take pipes down a size in turn, and check every verdict."""
    pipes = rng.permutation(np.flatnonzero(design > 0))[:most]
    trial, kept = design.copy(), np.zeros(len(pipes), dtype=bool)
    engine.change_each(design, pipes, -1, kept)
    for pipe, passed in zip(pipes, kept, strict=True):
        trial[pipe] -= 1
        assert_verdict_agrees(problem, judge, trial, passed)
        trial[pipe] += not passed
    assert (trial == design).all()
    return kept


@pytest.mark.parametrize("name", NETWORKS)
def test_heads_and_verdicts_agree_deep_in_a_search(shared, name):
    problem, rng = load_problem(shared / "networks" / name), np.random.default_rng(1)
    engine = NativeEngine(problem)
    search = find_algorithm("ils+").build(problem, engine, rng)
    search.advance(25_000)
    with EpanetEngine(problem) as judge:
        assert_heads_agree(problem, engine, judge, search.best)
        raised = search.best + (rng.random(len(search.best)) < 0.2)
        design = raised.clip(max=len(problem.catalogue) - 1).astype(np.int16)
        assert_verdict_agrees(problem, judge, design, engine.test(design))
        audit_one_pass(problem, engine, judge, design, rng, most=30)


@settings(max_examples=120)
@given(shapes)
def test_heads_and_verdicts_agree_on_random_networks(tmp_path_factory, shape):
    problem, rng = random_problem(tmp_path_factory.mktemp("net"), **shape), np.random.default_rng(0)
    problem = with_limits(problem, max_pressure=np.full(shape["junctions"], 200.0))
    if shape["seed"] % 2:
        problem = with_limits(problem, max_velocity=np.inf)
    engine, design = NativeEngine(problem), rng.integers(5, 8, len(problem.sized), dtype=np.int16)
    with EpanetEngine(problem) as judge:
        assert_heads_agree(problem, engine, judge, design)
        while audit_one_pass(problem, engine, judge, design, rng, most=100).any():
            pass
        assert_heads_agree(problem, engine, judge, design)


@settings(max_examples=60)
@given(shapes)
def test_violations_agree_on_wild_designs(tmp_path_factory, shape):
    problem, rng = random_problem(tmp_path_factory.mktemp("net"), **shape), np.random.default_rng(0)
    problem = with_limits(problem, max_pressure=np.full(shape["junctions"], 55.0))
    engine, margins = NativeEngine(problem), 1.2 * MILLIMETRE * (len(problem.sized) + shape["junctions"])
    with EpanetEngine(problem) as judge:
        for _ in range(4):
            design = rng.integers(8, size=len(problem.sized), dtype=np.int16)
            assert engine.violation(design) == pytest.approx(judge.violation(design), rel=0.01, abs=margins)


@settings(max_examples=40)
@given(shapes)
def test_moves_of_several_pipes_are_adopted_only_within_their_allowance(tmp_path_factory, shape):
    problem, rng = random_problem(tmp_path_factory.mktemp("net"), **shape), np.random.default_rng(0)
    problem = with_limits(problem, max_pressure=np.full(shape["junctions"], 200.0))
    engine, design, moves = NativeEngine(problem), problem.uniform(5), new_moves(3 * WIDTH)
    size = min(3, len(design))
    margins = 1.2 * MILLIMETRE * (len(design) + shape["junctions"])
    moves.first[:] = size * np.arange(WIDTH + 1)
    with EpanetEngine(problem) as judge:
        for _ in range(8):
            standing = engine.violation(design)
            trials = np.tile(design, (WIDTH, 1))
            for move, trial in enumerate(trials):
                pipes, changes = rng.permutation(len(design))[:size], slice(*moves.first[move : move + 2])
                trial[pipes] = (trial[pipes] + rng.choice([-2, -1, 1], size)).clip(0, 7)
                moves.pipe[changes], moves.pipe_type[changes] = pipes, trial[pipes]
            moves.allowed[0] = allowed = standing + rng.choice([0, 0, 0.5], WIDTH)
            adopted = engine.adopt_first(moves, WIDTH)
            for move in range(adopted):
                refused = judge.violation(trials[move])
                assert refused > 0.99 * allowed[move] - margins
                if allowed[move] == 0:
                    assert_verdict_agrees(problem, judge, trials[move], passed=False)
            if adopted < WIDTH:
                design = trials[adopted]
                assert judge.violation(design) <= 1.01 * allowed[adopted]
