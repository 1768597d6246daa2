"""Head loss in a pipe, with EPANET's formulas and constants, which it states in feet.

    Hazen-Williams   h = r |q|^0.852 q + m |q| q       r = 10.67 L / (C^1.852 d^4.871)
    Darcy-Weisbach   h = (f(Re) r + m) |q| q           r = L / (2 g d A²),   m = K / (2 g A²)

`Pipes.table` holds the coefficients of every pipe in every type, and `Pipes.fitted` those that are in use.
"""

import math

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel, routine
from wdnd_hpc.compiled.lanes import ALL_LANES, Lanes, choose, if_below, lane, larger, magnitude, spread
from wdnd_hpc.compiled.powers import log2, power_law, raised
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.epanet.units import FOOT
from wdnd_hpc.model import Floats, HeadLossLaw, Indices, Problem

GRAVITY = 32.2 * FOOT
HAZEN_WILLIAMS_POWER = 1.852
HAZEN_WILLIAMS_FACTOR = 4.727 * FOOT ** (4.871 - 3 * HAZEN_WILLIAMS_POWER)
MINOR_LOSS_FACTOR = 0.02517 / FOOT * (math.pi / 4) ** 2
"""EPANET's rounding of 1 / 2g."""
CLOSED_RESISTANCE = 1e8 / FOOT**2
"""EPANET's closed pipes leak: head loss is this times the flow."""
LEAST_RESISTANCE = 1e-7 / FOOT**2
"""Keeps the gradient above zero where nothing flows."""
LEAST_FLOW = 1e-12
PINHOLE = 1e-3

RESISTANCE, INVERSE_AREA, ROUGHNESS, REYNOLDS = range(4)
COEFFICIENTS = 4
"""A pipe type has four; Hazen-Williams needs only the first two."""

_HAZEN_WILLIAMS = power_law(HAZEN_WILLIAMS_POWER - 1)
_SWAMEE_JAIN = power_law(-0.9)
_FRICTION_TIMES_LOG2_SQUARED = 0.25 / math.log10(2) ** 2
_LN2 = math.log(2)


class Pipes(Struct):
    count: int
    type_count: int
    darcy_weisbach: int
    plain: int
    """Whether the law is Hazen-Williams, and no pipe is closed or has a minor loss."""
    table: Array
    """(pipes, types, coefficients). A fixed pipe is the same in every type."""
    fitted: Array
    """(coefficients, pipes) of the type that each lane is trying."""
    minor: Array
    linear: Array


def build_pipes(problem: Problem, links: Indices) -> Pipes:
    network = problem.network
    table = _tabulate(problem)
    table[network.is_closed, :, RESISTANCE] = 0
    minor = np.where(network.is_closed, 0, MINOR_LOSS_FACTOR * network.minor_loss)
    linear = np.where(network.is_closed, CLOSED_RESISTANCE, 0)
    return Pipes(
        count=len(links),
        type_count=len(problem.catalogue),
        darcy_weisbach=network.law is HeadLossLaw.DARCY_WEISBACH,
        plain=network.law is HeadLossLaw.HAZEN_WILLIAMS and not (minor.any() or network.is_closed.any()),
        table=table[links].astype(np.float32),
        fitted=lane_array(COEFFICIENTS, len(links)),
        minor=minor[links].astype(np.float32),
        linear=linear[links].astype(np.float32),
    )


def link_diameters(problem: Problem) -> Floats:
    """(links, types). A fixed pipe has its own diameter in every type, and one that is omitted a pinhole."""
    diameter = np.repeat(problem.network.diameter[:, None], len(problem.catalogue), axis=1)
    diameter[problem.ladders.links] = np.maximum(problem.ladders.diameter, PINHOLE)
    return diameter


def _tabulate(problem: Problem) -> Floats:
    network, catalogue = problem.network, problem.catalogue
    diameter = link_diameters(problem)
    roughness = np.repeat(network.roughness[:, None], len(catalogue), axis=1)
    roughness[problem.ladders.links] = problem.ladders.roughness
    length, area = network.length[:, None], math.pi / 4 * diameter**2
    if network.law is HeadLossLaw.DARCY_WEISBACH:
        resistance = length / (2 * GRAVITY * diameter * area**2)
    else:
        resistance = HAZEN_WILLIAMS_FACTOR * length / (roughness**HAZEN_WILLIAMS_POWER * diameter**4.871)
    reynolds_per_flow = diameter / (area * network.viscosity)
    return np.stack([resistance, 1 / area, roughness / (3.7 * diameter), reynolds_per_flow], axis=-1)


@inline
def coefficients(pipes: Pipes, pipe: int, pipe_type: int) -> Array:
    return onwards(pipes.table, (pipe * pipes.type_count + pipe_type) * COEFFICIENTS)


@routine
def fit_lanes(pipes: Pipes, pipe: int, pipe_type: int, lanes: int) -> None:
    """Give a pipe a type in the lanes whose bit is set."""
    for k in range(COEFFICIENTS):
        at = k * pipes.count + pipe
        pipes.fitted[at] = choose(lanes, coefficients(pipes, pipe, pipe_type)[k], pipes.fitted[at])


@inline
def friction_factor(reynolds: Lanes, roughness: Lanes) -> tuple[Lanes, Lanes]:
    """Darcy's f, and Re df/dRe: Swamee and Jain from Re = 4000, Dunlop's cubic down to 2000, then 64 / Re."""
    smooth = 5.74 * raised(larger(reynolds, 4000), _SWAMEE_JAIN)
    inner = roughness + smooth
    logarithm = log2(inner)
    shared = 1 / (inner * logarithm)
    turbulent = _FRICTION_TIMES_LOG2_SQUARED * (shared * inner) * (shared * inner)
    turbulent_slope = (1.8 / _LN2) * turbulent * smooth * shared

    x = reynolds * (1 / 2000)
    fb = 2 * turbulent + turbulent_slope
    linear = 0.128 - 17 * turbulent + 2.5 * fb
    square = -0.128 + 13 * turbulent - 2 * fb
    cube = 0.032 - 3 * turbulent + 0.5 * fb
    between = 7 * turbulent - fb + x * (linear + x * (square + x * cube))
    between_slope = x * (linear + x * (2 * square + 3 * x * cube))

    laminar = 64 / reynolds
    factor = if_below(x, 1, laminar, if_below(x, 2, between, turbulent))
    return factor, if_below(x, 1, 0 - laminar, if_below(x, 2, between_slope, turbulent_slope))


@inline
def hazen_williams(pipes: Pipes, pipe: int, flow: Lanes) -> tuple[Lanes, Lanes]:
    """`head_loss` for an open pipe with no minor loss."""
    per_flow = pipes.fitted[RESISTANCE * pipes.count + pipe] * raised(
        magnitude(flow) + LEAST_FLOW, _HAZEN_WILLIAMS
    )
    return per_flow * flow, per_flow * HAZEN_WILLIAMS_POWER + LEAST_RESISTANCE


@inline
def head_loss(pipes: Pipes, pipe: int, flow: Lanes) -> tuple[Lanes, Lanes]:
    """The head lost along a pipe, and its gradient with respect to the flow."""
    size = magnitude(flow) + LEAST_FLOW
    if pipes.darcy_weisbach:
        reynolds = size * pipes.fitted[REYNOLDS * pipes.count + pipe]
        factor, slope = friction_factor(reynolds, pipes.fitted[ROUGHNESS * pipes.count + pipe])
        scale = pipes.fitted[RESISTANCE * pipes.count + pipe] * size
        loss, gradient = scale * factor * flow, scale * (2 * factor + slope)
    else:
        loss, gradient = hazen_williams(pipes, pipe, flow)
    inverse_area = pipes.fitted[INVERSE_AREA * pipes.count + pipe]
    minor = inverse_area * inverse_area * size * pipes.minor[pipe]
    return loss + (minor + pipes.linear[pipe]) * flow, gradient + 2 * minor + pipes.linear[pipe]


@kernel
def _losses(pipes: Pipes, flow: Array, loss: Array) -> None:
    for pipe in range(pipes.count):
        for pipe_type in range(pipes.type_count):
            fit_lanes(pipes, pipe, pipe_type, ALL_LANES)
            loss[pipe, pipe_type] = lane(head_loss(pipes, pipe, spread(flow[pipe, pipe_type]))[0], 0)


def typical_resistance(problem: Problem) -> Floats:
    """(links, types): r in the estimate r q^1.852 of head loss, which is exact at 1 m/s under either law."""
    pipes = build_pipes(problem, np.arange(problem.network.link_count))
    flow = 1 / pipes.table[:, :, INVERSE_AREA].astype(np.float64)
    loss = np.empty_like(flow)
    _losses(pipes, flow, loss)
    return loss / flow**HAZEN_WILLIAMS_POWER
