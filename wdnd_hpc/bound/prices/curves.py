"""Head loss, for the kernels:  h = a q^1.852 + (b + c f(Re)) q²."""

import math
from dataclasses import replace

import numpy as np

from wdnd_hpc.bound.proof.description import Description
from wdnd_hpc.bound.proof.losses import LAMINAR, TURBULENT, Pipes, friction_factor
from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import lane, spread
from wdnd_hpc.compiled.powers import power_law, raised
from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.model import Floats, HeadLossLaw

_HAZEN_WILLIAMS, _SQUARE, _DARCY, _REYNOLDS, _ROUGHNESS = range(5)
CURVE = 5
_POWER = power_law(0.852)


def curves(description: Description) -> Floats:
    """(links, options, CURVE), from the losses at 1 m³/s."""
    pipes, flow = Pipes.all_of(description), np.ones(1)
    friction = Pipes.all_of(replace(description, minor_loss=0 * description.minor_loss)).loss(flow)
    curve = np.zeros((*friction.shape, CURVE))
    if description.law is HeadLossLaw.DARCY_WEISBACH:
        reynolds, roughness = pipes.reynolds(flow), description.roughness / pipes.diameter
        curve[..., _DARCY] = friction / friction_factor(reynolds, roughness)
        curve[..., _REYNOLDS], curve[..., _ROUGHNESS] = reynolds, roughness / 3.7
    else:
        curve[..., _HAZEN_WILLIAMS if description.law is HeadLossLaw.HAZEN_WILLIAMS else _SQUARE] = friction
    curve[..., _SQUARE] += pipes.loss(flow) - friction
    return curve


@routine
def _factor(reynolds: float, roughness: float) -> float:
    if reynolds < LAMINAR:
        return 64 / reynolds
    smooth = 5.74 * math.exp(-0.9 * math.log(max(reynolds, TURBULENT)))
    logarithm, t = math.log(roughness + smooth), min(reynolds / LAMINAR - 1, 1)
    turbulent = (math.log(10) / 2 / logarithm) ** 2
    slope = 0.9 * smooth / ((roughness + smooth) * logarithm)
    return 0.032 * (1 + t) * (1 - t) ** 2 + t * t * turbulent * (3 - 2 * t + slope * (t - 1))


@inline
def loss_at(curve: Array, flow: float) -> float:
    if curve[_DARCY] > 0:
        factor = _factor(curve[_REYNOLDS] * flow + 1e-12, curve[_ROUGHNESS])
        return (curve[_SQUARE] + curve[_DARCY] * factor) * flow * flow
    return (
        curve[_HAZEN_WILLIAMS] * lane(raised(spread(flow + 1e-12), _POWER), 0) + curve[_SQUARE] * flow
    ) * flow
