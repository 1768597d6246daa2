"""The most that each pipe may carry on each rung, within a limit on its speed and one on its gradient."""

import math

import numpy as np

from wdnd_hpc.compiled.kernel import kernel
from wdnd_hpc.compiled.lanes import WIDTH, lane, spread
from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.operated.steady.friction import Pipes, by_slot, put_rung, resistance
from wdnd_hpc.hydraulics.operated.steady.layout import NONE, Layout
from wdnd_hpc.model import Floats, Limits, Problem

_ROUNDS = 24
"""Each at least halves the error, for any law between the linear and the square."""


@kernel
def _flows_at(pipes: Pipes, loss: Array) -> None:
    """Replace each finite loss by the flow that causes it. Call it before any design is fitted."""
    for slot in range(pipes.slot_count):
        for rung in range(pipes.rung_count):
            if loss[slot, rung] < np.inf:
                put_rung(pipes, pipes.fitted, slot % WIDTH, slot, rung)
                flow = 0.01
                for _ in range(_ROUNDS):
                    per_flow = lane(resistance(pipes, pipes.fitted, spread(flow))[0], slot % WIDTH)
                    flow = math.sqrt(flow * loss[slot, rung] / per_flow)
                loss[slot, rung] = flow


def capacities(problem: Problem, layout: Layout, pipes: Pipes, limits: Limits) -> Floats:
    """(slots, rungs), m³/s."""
    network, ladders, links = problem.network, problem.ladders, layout.slot_link
    diameter = by_slot(problem, layout, network.diameter, ladders.diameter)
    is_there = (diameter > 0) & (links != NONE)[:, None]
    most = limits.speeds(network)[links, None] * np.where(is_there, math.pi / 4 * diameter**2, np.inf)
    if limits.gradient is None:
        return most
    is_laid = by_slot(problem, layout, np.zeros(network.link_count, dtype=np.bool_), ladders.is_laid)
    at_gradient = np.where(
        is_laid & is_there, (limits.gradient[links] * network.length[links])[:, None] / 1000, np.inf
    )
    _flows_at(pipes, at_gradient)
    return np.minimum(most, at_gradient)
