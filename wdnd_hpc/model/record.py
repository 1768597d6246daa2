"""All that a design does, step by step, for tables and pictures."""

from dataclasses import dataclass
from typing import NamedTuple

from wdnd_hpc.model.types import Floats, Indices


class Tightest(NamedTuple):
    """By junction, over the normal day and every case."""

    spare: Floats
    """Metres above its minimum."""
    case: tuple[str | None, ...]
    """None for the normal day."""


@dataclass(frozen=True, eq=False)
class Record:
    """The normal day's steps, then some cases. Values are in SI units, and NaN in an unsolved state."""

    times: Indices
    """By state: seconds from the start."""
    cases: tuple[str | None, ...]
    """By state: the case's name, or None in the normal day."""
    head: Floats
    """(states, nodes). NaN at a junction that is cut off, and minus infinity where no water can get to it."""
    min_pressure: Floats
    """(states, junctions): the limit in force."""
    flow: Floats
    velocity: Floats
    """(states, links). A flow is positive from start to end, and a velocity never negative."""
    tightest: Tightest
    holds: bool
    is_sound: bool
    """False where the simulation is not solved, or makes or loses water, so that it proves no pressure."""
