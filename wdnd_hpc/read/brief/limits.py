"""The limits of the normal day and of cases, before any is eased."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wdnd_hpc.model import Bools, Floats, Indices, Limits, Network
from wdnd_hpc.read.pressure_limits import read_pressure_limits
from wdnd_hpc.read.problem_file import LoadTable, ProblemFile
from wdnd_hpc.text.messages import some, warn

MIN_PRESSURE = 20.0
MAX_VELOCITY = 2.0


class Pressures(NamedTuple):
    least: Floats
    most: Floats
    is_idle: Bools
    """By junction: whether `pressure_at` has lowered its minimum, which may then be eased further."""


def _overlaid(pressures: Pressures, table: str | None, network: Network) -> Pressures:
    if table is None:
        return pressures
    least, most = read_pressure_limits(Path(table), network, pressures.least)
    unsaid = np.isnan(least)
    return Pressures(
        np.where(unsaid, pressures.least, least),
        np.where(np.isnan(most), pressures.most, most),
        pressures.is_idle & unsaid,
    )


def _afresh(settings: ProblemFile, network: Network, minimum: float, drawing: Indices) -> Pressures:
    is_idle = (network.demand.max(axis=0) <= 0) & (settings.pressure_at == "customers")
    is_idle[drawing] = False
    return Pressures(np.where(is_idle, min(minimum, 0.0), minimum), np.full(len(is_idle), math.inf), is_idle)


def _limits(network: Network, pressures: Pressures, velocity: float, gradient: float | None) -> Limits:
    least, most, idle = pressures.least.copy(), pressures.most.copy(), _cut_off_and_idle(network)
    least[idle], most[idle] = -math.inf, math.inf
    by_link = np.full(network.link_count, gradient) if gradient and math.isfinite(gradient) else None
    return Limits(least, most, float(velocity), gradient=by_link)


def _cut_off_and_idle(network: Network) -> list[int]:
    return [junction for junction in network.cut_off_junctions if not network.demand[:, junction].any()]


class LimitsReader:
    def __init__(self, settings: ProblemFile, network: Network) -> None:
        self._settings, self._network = settings, network
        self._minimum = MIN_PRESSURE if settings.min_pressure is None else settings.min_pressure
        plain = _afresh(settings, network, self._minimum, np.zeros(0, dtype=np.int64))
        self._day = _overlaid(plain, settings.pressure_limits, network)
        if idle := _cut_off_and_idle(network):
            names, closed = some([network.node_ids[junction] for junction in idle]), network.always_shut
            what = "pipes" if closed.any() and network.is_pipe[closed].all() else "or one-way links"
            warn(f"Closed {what} cut off junction {names}. With no demand there, no pressure limit applies.")

    def of_day(self) -> tuple[Limits, Bools]:
        """The limits, and `Pressures.is_idle`."""
        velocity = self._settings.max_velocity or MAX_VELOCITY
        return _limits(self._network, self._day, velocity, self._settings.max_gradient), self._day.is_idle

    def of_cases(self, table: LoadTable, drawing: Indices) -> tuple[Limits, Bools]:
        """A junction that is `drawing` water in the cases counts as a customer."""
        if table.min_pressure is None:
            promoted = self._day.is_idle & np.isin(np.arange(self._network.junction_count), drawing)
            start = Pressures(
                np.where(promoted, self._minimum, self._day.least),
                self._day.most,
                self._day.is_idle & ~promoted,
            )
        else:
            start = _afresh(self._settings, self._network, table.min_pressure, drawing)
        own = _overlaid(start, table.pressure_limits, self._network)
        return _limits(self._network, own, table.max_velocity or math.inf, table.max_gradient), own.is_idle
