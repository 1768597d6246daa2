"""The head lost in a pump, a valve or an emitter, and its gradient with respect to the flow."""

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.struct import Array, onwards
from wdnd_hpc.epanet.units import FOOT
from wdnd_hpc.hydraulics.head_loss import CLOSED_RESISTANCE
from wdnd_hpc.hydraulics.operated.steady.curves import segment
from wdnd_hpc.hydraulics.operated.steady.switches import (
    ACTIVE,
    BASE,
    EMITTER,
    FACTOR,
    FCV,
    FIGURES,
    FITTED_PUMP,
    GPV,
    NO_SETTING,
    PBV,
    POWER,
    POWERED_PUMP,
    PRV,
    PSV,
    TABLED_PUMP,
    TCV,
    Switches,
)

LEAST_FLOW = 1e-9
HIGHEST_LIFT = 1200.0
"""Beyond it a pump of constant power follows a straight line, so that a closed outlet leaves a solution."""
OPEN_RESISTANCE = 1e-6 / FOOT**2
"""Of a valve without a minor loss."""


@inline
def figures_of(switches: Switches, switch: int) -> Array:
    return onwards(switches.figures, switch * FIGURES)


@inline
def is_pump(switches: Switches, switch: int) -> bool:
    return (switches.kind[switch] >= FITTED_PUMP) & (switches.kind[switch] <= POWERED_PUMP)


@inline
def regulates(switches: Switches, switch: int) -> bool:
    """Whether it is a PRV or a PSV that is holding a head."""
    kind = switches.kind[switch]
    return ((kind == PRV) | (kind == PSV)) & (switches.status[switch] == ACTIVE)


@inline
def _pump_loss(switches: Switches, switch: int, flow: float) -> tuple[float, float]:
    own, speed, size = figures_of(switches, switch), switches.setting[switch], max(abs(flow), LEAST_FLOW)
    if speed == 0:
        return CLOSED_RESISTANCE * flow, CLOSED_RESISTANCE
    if switches.kind[switch] == TABLED_PUMP:
        intercept, slope = segment(switches.curves, switch, size / speed)
        return -speed * (intercept * speed + slope * flow), -speed * slope
    if switches.kind[switch] == POWERED_PUMP:
        power = own[FACTOR] * speed**3
        tangent_at = max(flow, power / HIGHEST_LIFT)
        return power * (flow - 2 * tangent_at) / tangent_at**2, power / tangent_at**2
    per_flow = own[FACTOR] * speed * (size / speed) ** (own[POWER] - 1)
    return per_flow * flow - own[BASE] * speed**2, per_flow * own[POWER]


@inline
def _valve_loss(switches: Switches, switch: int, flow: float) -> tuple[float, float]:
    own, kind, setting = figures_of(switches, switch), switches.kind[switch], switches.setting[switch]
    if kind == GPV:
        intercept, slope = segment(switches.curves, switch, abs(flow))
        return (intercept if flow >= 0 else -intercept) + slope * flow, slope
    if kind == FCV and switches.status[switch] == ACTIVE:
        return CLOSED_RESISTANCE * (flow - setting), CLOSED_RESISTANCE
    factor = setting * own[POWER] if kind == TCV and setting != NO_SETTING else own[FACTOR]
    if kind == PBV and setting > 0 and factor * flow**2 <= setting:
        return setting, 0.0
    per_flow = factor * abs(flow) if factor else OPEN_RESISTANCE
    return per_flow * flow, 2 * per_flow


@routine
def device_loss(switches: Switches, switch: int, flow: float) -> tuple[float, float]:
    """For a switch that is no pipe, is not closed, and does not regulate."""
    if is_pump(switches, switch):
        return _pump_loss(switches, switch, flow)
    if switches.kind[switch] != EMITTER:
        return _valve_loss(switches, switch, flow)
    own, size = figures_of(switches, switch), max(abs(flow), LEAST_FLOW)
    per_flow = (size / own[FACTOR]) ** own[POWER] / size
    return own[BASE] + per_flow * flow, per_flow * own[POWER]
