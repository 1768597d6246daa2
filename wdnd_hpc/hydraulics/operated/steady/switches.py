"""The links that may close or that are no pipes: what each is, and the state that it is in."""

import math

import numpy as np

from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.epanet.units import FOOT
from wdnd_hpc.hydraulics.head_loss import MINOR_LOSS_FACTOR
from wdnd_hpc.hydraulics.operated.steady.curves import Curves, new_curves
from wdnd_hpc.hydraulics.operated.steady.layout import NONE, Layout
from wdnd_hpc.model import Network
from wdnd_hpc.model.equipment import Curve, Pump, Valve, ValveKind

PIPE, CHECK_VALVE, FITTED_PUMP, TABLED_PUMP, POWERED_PUMP, PRV, PSV, PBV, FCV, TCV, GPV, EMITTER = range(12)

STALLED, SHUT_BY_TANK, CLOSED, OPEN, ACTIVE, SHORT, STUCK_OPEN = range(7)
"""Up to CLOSED nothing passes. A STALLED pump cannot lift so high, and a SHORT FCV cannot deliver. A PRV or
PSV is STUCK_OPEN once holding its pressure has left a zone without a head of its own."""
NO_SETTING = -1e10
BY_DESIGN, IN_CASE = 1, 2

BASE, FACTOR, POWER, SHUTOFF, USUAL_FLOW, MOST_FLOW = range(6)
FIGURES = 6
"""A fitted pump gains BASE - FACTOR q^POWER, and a powered one FACTOR / q. An open valve loses FACTOR q², a
TCV its setting times POWER q², and a PRV's or PSV's setting counts from the head BASE. An emitter's head is
BASE + (q / FACTOR)^POWER."""


class Switches(Struct):
    kind: Array
    figures: Array
    curves: Curves
    tank: Array
    tank_side: Array
    """The tank whose level may shut it, or NONE; and 1 if that is at its start, else -1."""
    first_status: Array
    first_setting: Array
    is_shut: Array
    """A bit for BY_DESIGN and one for IN_CASE: closed, whatever else would open it."""
    status: Array
    setting: Array
    regulator_count: int
    regulator: Array
    """The PRVs and PSVs."""


def _power_law(curve: Curve) -> tuple[float, float, float] | None:
    """The a, b and c of a - b q^c, for the curves that EPANET fits it to."""
    flow, head = curve.x.tolist(), curve.y.tolist()
    if len(flow) == 1:
        flow, head = [0, flow[0], 2 * flow[0]], [1.33334 * head[0], head[0], 0]
    if len(flow) != 3 or flow[0]:
        return None
    power = math.log((head[0] - head[2]) / (head[0] - head[1])) / math.log(flow[2] / flow[1])
    return head[0], (head[0] - head[1]) / flow[1] ** power, power


def _pump(pump: Pump) -> tuple[int, tuple[float, ...]]:
    if pump.curve is None:
        return POWERED_PUMP, (0, pump.power or 0, -1, math.inf, FOOT**3, math.inf)
    flow, head = pump.curve
    if not (law := _power_law(pump.curve)):
        return TABLED_PUMP, (0, 0, 1, head[0], (flow[0] + flow[-1]) / 2, flow[-1])
    shutoff, factor, power = law
    return FITTED_PUMP, (*law, shutoff, flow[len(flow) // 2], (shutoff / factor) ** (1 / power))


def _valve(network: Network, valve: Valve, datum: float) -> tuple[int, tuple[float, ...]]:
    link, area = valve.link, math.pi / 4 * network.diameter[valve.link] ** 2
    held = {ValveKind.PRV: network.end[link], ValveKind.PSV: network.start[link]}.get(valve.kind)
    base, per_coefficient = (
        0 if held is None else network.elevation[held] - datum,
        MINOR_LOSS_FACTOR / area**2,
    )
    figures = (
        base,
        per_coefficient * network.minor_loss[link],
        per_coefficient,
        math.inf,
        area * FOOT,
        math.inf,
    )
    return PRV + valve.kind.value - ValveKind.PRV.value, figures


def _tanks(network: Network, layout: Layout) -> tuple[Array, Array]:
    """EPANET looks at a link's start if that is a tank or a reservoir, and only otherwise at its end."""
    number = {tank.node: k for k, tank in enumerate(network.equipment.tanks)}
    hops = [chain[0] for chain in layout.chains[layout.graph.first_switch :]]
    side = [1 if hop.start >= network.junction_count else -1 for hop in hops]
    tank = [number.get(hop.start if way > 0 else hop.end, NONE) for hop, way in zip(hops, side, strict=True)]
    return np.array(tank, dtype=np.int64), np.array(side, dtype=np.int64)


def new_switches(network: Network, layout: Layout, datum: float) -> Switches:
    equipment, count, links = network.equipment, layout.graph.switch_count, layout.switch_links
    kind, figures = np.full(count, PIPE), np.zeros((count, FIGURES))
    status, setting = np.full(count, OPEN, dtype=np.int8), np.full(count, NO_SETTING)
    curves: list[Curve | None] = [None] * count
    kind[np.flatnonzero(np.isin(links, equipment.check_valves))] = CHECK_VALVE
    for pump in equipment.pumps:
        k = layout.switch_of(pump.link)
        (kind[k], figures[k]), curves[k], setting[k] = _pump(pump), pump.curve, pump.speed
    for valve in equipment.valves:
        k = layout.switch_of(valve.link)
        (kind[k], figures[k]), curves[k] = _valve(network, valve, datum), valve.curve
        if valve.setting is not None:
            status[k], setting[k] = ACTIVE, valve.setting
    for k, (junction, coefficient, exponent) in enumerate(equipment.emitters, len(links)):
        base = network.elevation[junction] - datum
        kind[k], figures[k] = EMITTER, (base, coefficient, 1 / exponent, 0, coefficient * 30**exponent, 0)
    status[np.flatnonzero(network.is_closed[links])] = CLOSED
    regulator = np.flatnonzero(np.isin(kind, [PRV, PSV]))
    return Switches(
        kind,
        figures,
        new_curves(curves),
        *_tanks(network, layout),
        first_status=status,
        first_setting=setting,
        is_shut=np.zeros(count, dtype=np.int8),
        status=status.copy(),
        setting=setting.copy(),
        regulator_count=len(regulator),
        regulator=regulator,
    )
