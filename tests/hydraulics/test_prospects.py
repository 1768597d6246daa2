import pytest

from tests.samples import LOOP, WORKS, changed, with_section, write
from wdnd_hpc import load_problem
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.hydraulics.prospects import Prospects

FALLING = changed(LOOP, "R 60", "R 60 day", "Duration 0", "Duration 2\nPattern Start 1")
TWO_FEEDS = with_section("[RESERVOIRS]\nQ 60\n[PIPES]\nP6 Q D 400 150 130")


def explained(problem, rung):
    with EpanetEngine(problem) as judge:
        return Prospects(problem, judge).explain(judge.assess(problem.uniform(rung)))


@pytest.mark.parametrize(
    ("text", "limits", "reason"),
    [
        (LOOP, {"min_pressure": 49}, "Junction B is too high for any reservoir. It needs a head of 61.00 m"),
        (FALLING, {}, "the highest source, R, has 30.00 m at 2:00"),
        (
            LOOP,
            {"max_velocity": 0.1},
            "pipe P1 is too small even at the largest size (1000 mm): it must carry 90.0 L/s",
        ),
        (TWO_FEEDS, {"max_velocity": 0.05}, "pipe P1, P6 is too small"),
        (LOOP, {"max_velocity": 1, "fixed_pipes": ["P1"]}, "P1 is too small at its fixed size"),
        (with_section("[STATUS]\nP4 Closed\nP5 Closed"), {}, "Closed pipes cut junction D off"),
        (LOOP, {"min_pressure": 47.999}, "In the design that came closest, junction B has 47.99"),
        (WORKS, {"min_pressure": 26}, "has no demand"),
    ],
    ids=lambda value: "" if "\n" in value else str(value),
)
def test_the_plain_reason_is_given(tmp_path, text, limits, reason):
    problem = load_problem(write(tmp_path, text), **limits)
    assert reason in explained(problem, 15)


def test_a_feed_is_not_blamed_when_a_larger_size_would_do(tmp_path):
    problem = load_problem(write(tmp_path, LOOP), max_velocity=1)
    reason = explained(problem, 10)
    assert reason == "In the design that came closest, pipe P1 runs at 1.273 m/s at 0:00 (at most 1)."
