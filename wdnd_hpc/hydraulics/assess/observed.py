"""What a simulation hands to an assessment."""

from typing import NamedTuple

from wdnd_hpc.model import Bools, Floats
from wdnd_hpc.model.limits import Fault

TOLERANCE = 1e-6
"""Metres by which a limit may be missed, so that rounding cannot fail a junction that is exactly on it."""


class Period(NamedTuple):
    """One solution of the hydraulics."""

    time: int
    head: Floats
    """Metres, by junction. NaN where it is cut off."""
    velocity: Floats
    """m/s, by link, never negative."""
    converged: bool
    source_head: Floats
    flow: Floats


class Finding(NamedTuple):
    """A fault at one node or link, when it first occurs."""

    fault: Fault
    place: int
    time: int
    value: float
    limit: float
    counts: bool
    """False where it is excused."""


class Operation(NamedTuple):
    findings: list[Finding]
    has_starved: Bools
    """(periods, valves)."""
    energy_kwh: float
