"""Head loss in eight different pipes at once, by the laws of `head_loss`, or by Chezy and Manning's:

h = r |q| q,   r = L (n / (1.49 A))² (d / 4)^-1.333   in feet
"""

import math

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import WIDTH, Lanes, as_floats, larger, magnitude
from wdnd_hpc.compiled.powers import power_law, raised
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.epanet.units import FOOT
from wdnd_hpc.hydraulics.head_loss import (
    GRAVITY,
    HAZEN_WILLIAMS_FACTOR,
    HAZEN_WILLIAMS_POWER,
    MINOR_LOSS_FACTOR,
    friction_factor,
)
from wdnd_hpc.hydraulics.operated.steady.layout import NONE, Layout
from wdnd_hpc.model import Design, Floats, HeadLossLaw, Indices, Network, Problem

RESISTANCE, SQUARE, CREEP, ROUGHNESS, REYNOLDS = range(5)
COEFFICIENTS = 5
"""SQUARE is the part of the loss that goes with the flow's square. Below CREEP, loss goes with the flow."""
CREEPING_SPEED = 1e-3
PINHOLE = 0.003
"""The diameter that foretells what leaving a pipe out would do."""
MANNING_FACTOR = FOOT ** (1.333 - 2) / 1.49**2
_HAZEN_WILLIAMS = power_law(HAZEN_WILLIAMS_POWER - 1)


class Pipes(Struct):
    darcy_weisbach: int
    slot_count: int
    rung_count: int
    decision: Array
    """By slot: the entry of a design that sizes it, or NONE."""
    table: Array
    """(slots, rungs, coefficients)."""
    is_absent: Array
    """(slots, rungs): whether the pipe is not built."""
    rung: Array
    """By slot, the one that is fitted."""
    fitted: Array
    """(rows, coefficients)."""


def by_slot(problem: Problem, layout: Layout, fixed: Array, chosen: Array) -> Array:
    """(slots, rungs), from a value for each link and for each rung of the ladders. Empty slots get any."""
    table = np.repeat(fixed[:, None], problem.pipe_costs.shape[1], axis=1)
    table[problem.ladders.links] = chosen
    return table[np.where(layout.slot_link == NONE, problem.ladders.links[0], layout.slot_link)]


def _tabulate(network: Network, links: Indices, diameter: Floats, roughness: Floats) -> Floats:
    length, area = network.length[links, None], math.pi / 4 * diameter**2
    resistance, square = np.zeros_like(area), MINOR_LOSS_FACTOR * network.minor_loss[links, None] / area**2
    if network.law is HeadLossLaw.HAZEN_WILLIAMS:
        resistance = HAZEN_WILLIAMS_FACTOR * length / (roughness**HAZEN_WILLIAMS_POWER * diameter**4.871)
    elif network.law is HeadLossLaw.DARCY_WEISBACH:
        resistance = length / (2 * GRAVITY * diameter * area**2)
    else:
        square += MANNING_FACTOR * length * (roughness / area) ** 2 * (diameter / 4) ** -1.333
    reynolds = diameter / (area * network.viscosity)
    return np.stack(
        [resistance, square, CREEPING_SPEED * area, roughness / (3.7 * diameter), reynolds], axis=-1
    )


def new_pipes(problem: Problem, layout: Layout) -> Pipes:
    network, ladders, is_empty = problem.network, problem.ladders, layout.slot_link == NONE
    diameter = by_slot(problem, layout, network.diameter, ladders.diameter)
    roughness = by_slot(problem, layout, network.roughness, ladders.roughness)
    table = _tabulate(network, layout.slot_link, np.where(diameter == 0, PINHOLE, diameter), roughness)
    table[is_empty] = 0, 0, 1, 0, 1
    decision = by_slot(problem, layout, np.full(network.link_count, NONE), ladders.decision[:, None])[:, 0]
    return Pipes(
        darcy_weisbach=network.law is HeadLossLaw.DARCY_WEISBACH,
        slot_count=len(table),
        rung_count=diameter.shape[1],
        decision=np.where(is_empty, NONE, decision),
        table=table.astype(np.float32),
        is_absent=diameter == 0,
        rung=np.full(len(table), NONE),
        fitted=lane_array(layout.graph.row_count, COEFFICIENTS),
    )


@routine
def put_rung(pipes: Pipes, rows: Array, place: int, slot: int, rung: int) -> None:
    """Copy the coefficients of a slot's rung to a place in an array like `Pipes.fitted`."""
    first = place // WIDTH * COEFFICIENTS * WIDTH + place % WIDTH
    for k in range(COEFFICIENTS):
        as_floats(rows)[first + k * WIDTH] = pipes.table[(slot * pipes.rung_count + rung) * COEFFICIENTS + k]


@routine
def fit(pipes: Pipes, design: Design) -> None:
    for slot in range(pipes.slot_count):
        rung = 0 if pipes.decision[slot] == NONE else design[pipes.decision[slot]]
        if rung != pipes.rung[slot]:
            pipes.rung[slot] = rung
            put_rung(pipes, pipes.fitted, slot, slot, rung)


@inline
def row_of(rows: Array, row: int) -> Array:
    return onwards(rows, row * COEFFICIENTS)


@inline
def resistance(pipes: Pipes, own: Array, flow: Lanes) -> tuple[Lanes, Lanes]:
    """For a row of coefficients: the head lost over the flow, and the gradient of that loss."""
    size = larger(magnitude(flow), own[CREEP])
    square = own[SQUARE] * size
    if pipes.darcy_weisbach:
        factor, slope = friction_factor(size * own[REYNOLDS], own[ROUGHNESS])
        scale = own[RESISTANCE] * size
        return scale * factor + square, scale * (2 * factor + slope) + 2 * square
    per_flow = own[RESISTANCE] * raised(size, _HAZEN_WILLIAMS)
    return per_flow + square, per_flow * HAZEN_WILLIAMS_POWER + 2 * square
