"""The switches that open and close by themselves, with EPANET 2.2's tests and tolerances."""

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import as_floats
from wdnd_hpc.epanet.units import FOOT
from wdnd_hpc.hydraulics.operated.steady.devices import figures_of, is_pump
from wdnd_hpc.hydraulics.operated.steady.layout import NONE
from wdnd_hpc.hydraulics.operated.steady.state import Steady, fall_along, valve_sides
from wdnd_hpc.hydraulics.operated.steady.switches import (
    ACTIVE,
    BASE,
    CHECK_VALVE,
    CLOSED,
    EMITTER,
    FACTOR,
    FCV,
    NO_SETTING,
    OPEN,
    PRV,
    SHORT,
    SHUT_BY_TANK,
    SHUTOFF,
    STALLED,
    STUCK_OPEN,
    USUAL_FLOW,
)

HEAD_TOLERANCE = 0.0005 * FOOT
FLOW_TOLERANCE = 0.0001 * FOOT**3


@routine
def set_status(steady: Steady, switch: int, status: int) -> bool:
    """Whether that is a change. A link that closes or a pump that starts gets a flow near its new one."""
    switches, chain = steady.switches, steady.graph.first_switch + switch
    if switches.is_shut[switch]:
        status = CLOSED
    old, switches.status[switch] = switches.status[switch], status
    if old <= CLOSED < status and is_pump(switches, switch):
        steady.flow[chain] = figures_of(switches, switch)[USUAL_FLOW] * switches.setting[switch]
    elif status <= CLOSED < old:
        steady.flow[chain] = 0
    as_floats(steady.chain_flow)[chain] = steady.flow[chain]
    return old != status


@inline
def _regulator_status(steady: Steady, switch: int) -> int:
    """A PSV is a PRV with the heads upside down."""
    switches, (held, free) = steady.switches, valve_sides(steady, switch)
    own, status = figures_of(switches, switch), switches.status[switch]
    flow, target = steady.flow[steady.graph.first_switch + switch], own[BASE] + switches.setting[switch]
    sign = 1 if switches.kind[switch] == PRV else -1
    spare, excess = sign * (steady.head[free] - target), sign * (steady.head[held] - target)
    if status == CLOSED:
        if spare >= HEAD_TOLERANCE and excess < -HEAD_TOLERANCE:
            return ACTIVE
        return OPEN if excess + HEAD_TOLERANCE < spare < -HEAD_TOLERANCE else CLOSED
    if flow < -FLOW_TOLERANCE:
        return CLOSED
    if status == ACTIVE:
        return OPEN if spare - own[FACTOR] * flow**2 < -HEAD_TOLERANCE else ACTIVE
    return ACTIVE if status != STUCK_OPEN and excess >= HEAD_TOLERANCE else status


@routine
def check_regulators(steady: Steady) -> bool:
    """Whether any PRV or PSV has changed."""
    switches, changed = steady.switches, False
    for k in range(switches.regulator_count):
        switch = switches.regulator[k]
        if switches.setting[switch] != NO_SETTING:
            changed |= set_status(steady, switch, _regulator_status(steady, switch))
    return changed


@inline
def _one_way(status: int, fall: float, flow: float) -> int:
    if fall < -HEAD_TOLERANCE or flow < -FLOW_TOLERANCE:
        return CLOSED
    return OPEN if fall > HEAD_TOLERANCE else status


@inline
def _is_shut_by_tank(steady: Steady, switch: int, fall: float, flow: float) -> bool:
    tank, side = steady.switches.tank[switch], steady.switches.tank_side[switch]
    if is_pump(steady.switches, switch):
        return bool(steady.is_empty[tank] if side > 0 else steady.is_full[tank])
    if steady.is_full[tank] and _one_way(OPEN, side * fall, side * flow) == CLOSED:
        return True
    return steady.is_empty[tank] != 0 and _one_way(CLOSED, side * fall, side * flow) == OPEN


@inline
def _link_status(steady: Steady, switch: int) -> int:
    switches, chain = steady.switches, steady.graph.first_switch + switch
    kind, setting, status = switches.kind[switch], switches.setting[switch], switches.status[switch]
    fall, flow = fall_along(steady, chain), steady.flow[chain]
    if status < CLOSED:
        status = OPEN
    if kind == CHECK_VALVE:
        status = _one_way(status, fall, flow)
    elif kind == EMITTER:  # it never draws water in
        status = _one_way(status, fall - figures_of(switches, switch)[BASE], flow)
    elif is_pump(switches, switch) and status == OPEN and setting > 0:
        status = (
            STALLED if -fall > setting**2 * figures_of(switches, switch)[SHUTOFF] + HEAD_TOLERANCE else OPEN
        )
    elif kind == FCV and setting != NO_SETTING:
        if _one_way(OPEN, fall, flow) == CLOSED:
            status = SHORT
        elif status == SHORT and flow >= setting:
            status = ACTIVE
    if status > CLOSED and switches.tank[switch] != NONE and _is_shut_by_tank(steady, switch, fall, flow):
        return SHUT_BY_TANK
    return status


@routine
def check_links(steady: Steady) -> bool:
    """Whether any check valve, pump, FCV or link to a tank has changed."""
    changed = False
    for switch in range(steady.graph.switch_count):
        status = _link_status(steady, switch)
        if status != steady.switches.status[switch]:
            changed |= set_status(steady, switch, status)
    return changed
