"""What an engine that steps through a day may tell a search, besides the protocols of `insight`."""

from typing import NamedTuple, Protocol, runtime_checkable

from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.hydraulics.insight import Sensitivities
from wdnd_hpc.model import Design, Floats, Indices


class Extremes(NamedTuple):
    """Over the standing design's day and its cases."""

    lowest_head: Floats
    """By node."""
    peak_flow: Floats
    """By link."""


@runtime_checkable
class DayEngine(Engine, Sensitivities, Protocol):
    def firm_violation(self, design: Design) -> float:
        """Like `Engine.violation`, but 0 only if the design also holds when its pumps and valves switch a
        little sooner or later. The engine stands on the day that failed. One test.
        """

    def last_levels(self) -> Indices:
        """The limits on the levels at which tanks end."""

    def extremes(self) -> Extremes:
        """After `violation` or `firm_violation`."""
