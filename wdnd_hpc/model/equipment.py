"""All that a network holds besides pipes and reservoirs, in SI units. Pressures are metres of head."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from wdnd_hpc.model.types import Floats


class Curve(NamedTuple):
    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class Tank:
    """Levels are metres above its bottom."""

    node: int
    bottom: float
    start_level: float
    min_level: float
    max_level: float
    volume: Curve
    """m³ by level: straight between its points, of which a cylinder has two."""
    overflows: bool
    """Whether it spills when it is full, and so goes on taking water."""

    def volume_at(self, level: float) -> float:
        return float(np.interp(level, *self.volume))


@dataclass(frozen=True, eq=False)
class Pump:
    link: int
    curve: Curve | None
    """Head by flow at full speed. EPANET fits a power law to one point, or to three that start at no flow."""
    power: float | None
    """Without a curve: head times flow, m⁴/s."""
    speed: float
    """At the start, as a share of full speed."""
    speeds: Floats | None
    """By period, where it follows a pattern."""


class ValveKind(Enum):
    """The values are EPANET's."""

    PRV = 3
    PSV = 4
    PBV = 5
    FCV = 6
    TCV = 7
    GPV = 8


@dataclass(frozen=True, eq=False)
class Valve:
    link: int
    kind: ValveKind
    setting: float | None
    """A pressure, m³/s for an FCV, or a TCV's loss coefficient. None for a GPV, or if held open or closed."""
    curve: Curve | None
    """A GPV's head loss by flow."""


class Emitter(NamedTuple):
    """Its outflow is coefficient × pressure^exponent."""

    junction: int
    coefficient: float
    exponent: float


@dataclass(frozen=True, eq=False)
class Equipment:
    tanks: tuple[Tank, ...] = ()
    pumps: tuple[Pump, ...] = ()
    valves: tuple[Valve, ...] = ()
    check_valves: tuple[int, ...] = ()
    """The pipes that have one."""
    emitters: tuple[Emitter, ...] = ()
