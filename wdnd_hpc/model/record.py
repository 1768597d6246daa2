"""All that a design does, step by step, for tables and pictures."""

from dataclasses import dataclass

from wdnd_hpc.model.types import Floats, Indices


@dataclass(frozen=True, eq=False)
class Record:
    """The normal day's steps, then the cases that bind. Values are in SI units."""

    times: Indices
    """By state: seconds from the start."""
    cases: tuple[str | None, ...]
    """By state: the case's name, or None in the normal day."""
    head: Floats
    """(states, nodes). NaN at a junction that is cut off."""
    min_pressure: Floats
    """(states, junctions): the limit in force."""
    flow: Floats
    velocity: Floats
    """(states, links). A flow is positive from start to end, and a velocity never negative."""
    diameter: Floats
    """By link; 0 for a pipe that is not built."""
