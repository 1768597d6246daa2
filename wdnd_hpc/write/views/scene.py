"""A design with all that it does, in the terms that people look at."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wdnd_hpc.model import Floats, Problem
from wdnd_hpc.model.record import Record
from wdnd_hpc.write.views.pipework import Pipework

_ON_THE_LIMIT = 1e-6
"""Metres by which rounding may take a junction below a limit that it keeps."""


class State(NamedTuple):
    """In SI units. NaN where there is no value, as at a junction that is cut off or has no limit."""

    pressure: Floats
    spare: Floats
    """By junction."""
    flow: Floats
    velocity: Floats
    gradient: Floats
    """By link."""


@dataclass(frozen=True, eq=False)
class Scene:
    problem: Problem
    pipework: Pipework
    record: Record

    @property
    def verdict(self) -> str:
        """To follow a name in a title."""
        cost = "" if self.pipework.cost is None else f", cost {self.pipework.cost:,.0f}"
        return f"{cost}: {'holds' if self.record.holds else 'does not hold'}"

    @cached_property
    def steps(self) -> int:
        """The states of the normal day, which come before the cases."""
        return self.record.cases.count(None)

    @cached_property
    def pressure(self) -> Floats:
        """(states, junctions)."""
        network = self.problem.network
        return self.record.head[:, : network.junction_count] - network.elevation

    @cached_property
    def levels(self) -> Floats:
        """(steps, tanks)."""
        tanks = self.problem.network.equipment.tanks
        return self.record.head[: self.steps, [tank.node for tank in tanks]] - [tank.bottom for tank in tanks]

    @np.errstate(invalid="ignore")
    def state(self, place: int) -> State:
        network, record = self.problem.network, self.record
        head, flow = record.head[place], record.flow[place]
        lost = np.where(flow == 0, 0, np.abs(head[network.start] - head[network.end]))
        gradient = lost / np.where(self.pipework.is_built, network.length, np.nan)
        velocity = np.where(self.pipework.is_built, record.velocity[place], np.nan)
        spare = margin(self.pressure[place] - record.min_pressure[place])
        return State(self.pressure[place], spare, flow, velocity, gradient)

    @cached_property
    def worst(self) -> State:
        """Each part's worst in the normal day; but the spare pressure is the least of the cases too."""
        worst = self.state(0)
        for state in map(self.state, range(1, self.steps)):
            worst = worst._replace(
                pressure=np.fmin(worst.pressure, state.pressure),
                flow=np.where(np.abs(state.flow) > np.abs(worst.flow), state.flow, worst.flow),
                velocity=np.fmax(worst.velocity, state.velocity),
                gradient=np.fmax(worst.gradient, state.gradient),
            )
        return worst._replace(spare=margin(self.record.tightest.spare))


def margin(spare: Floats) -> Floats:
    """NaN where there is no limit, and 0 for a miss that is only rounding."""
    return np.select([spare == np.inf, (spare < 0) & (spare >= -_ON_THE_LIMIT)], [np.nan, 0.0], spare)
