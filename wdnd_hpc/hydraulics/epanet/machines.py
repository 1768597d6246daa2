"""Whether pumps and valves do their jobs. EPANET only warns where they do not, and pressures look fine.

flow-control valve:  flow = setting,  head lost ≥ that of the open valve,  K v² / 2g
pump:                0 ≤ flow ≤ the end of its curve
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.codes import ACTIVE, CLOSED, FLOW, POWER_DRAWN, SETTING, SHUT_BY_TANK, STATE, VELOCITY
from wdnd_hpc.hydraulics.epanet.findings import Findings, note
from wdnd_hpc.hydraulics.epanet.site import Site, link_value
from wdnd_hpc.model import Network
from wdnd_hpc.model.equipment import ValveKind
from wdnd_hpc.model.limits import Duties, Fault

WEIGHT = 5.0
"""Metres of head, for a fault and again for a whole setting by which it is missed."""
FLOW_TOLERANCE, LEAST_FLOW = 1e-3, 1e-6
"""A share of the setting, and m³/s."""
HUGE_LIFT = 300.0
_TWO_G = 19.63
_FCV, _PBV, _GPV = ValveKind.FCV.value, ValveKind.PBV.value, ValveKind.GPV.value


class Machines(Struct):
    pump_count: int
    pump: Array
    has_curve: Array
    power: Array
    energy: Array
    """kW at the last step, and kWh so far."""
    valve_count: int
    valve: Array
    kind: Array
    may_starve: Array
    has_starved: Array
    """(periods, valves)."""


def new_machines(network: Network, duties: Duties | None) -> Machines:
    pumps, valves = network.equipment.pumps, network.equipment.valves
    has_starved = np.zeros((network.period_count, len(valves)), dtype=np.bool_)
    return Machines(
        pump_count=len(pumps),
        pump=np.array([pump.link for pump in pumps], dtype=np.int64),
        has_curve=np.array([pump.curve is not None for pump in pumps], dtype=np.bool_),
        power=np.zeros(len(pumps)),
        energy=np.zeros(len(pumps)),
        valve_count=len(valves),
        valve=np.array([valve.link for valve in valves], dtype=np.int64),
        kind=np.array([valve.kind.value for valve in valves], dtype=np.int64),
        may_starve=duties.may_starve if duties else has_starved.copy(),
        has_starved=has_starved,
    )


@routine
def audit_pumps(machines: Machines, site: Site, findings: Findings, time: float, step: float) -> float:
    total = 0.0
    for pump in range(machines.pump_count):
        link = machines.pump[pump]
        machines.energy[pump] = (
            machines.energy[pump] + machines.power[pump] * step / 3600 if step > 0 else 0.0
        )
        machines.power[pump] = link_value(site, link, POWER_DRAWN)
        state, flow = link_value(site, link, STATE), link_value(site, link, FLOW) * site.flow_unit
        lift = site.head[site.end[link]] - site.head[site.start[link]]
        if state == codes.BEYOND_CURVE and machines.has_curve[pump]:
            total += note(
                findings, Fault.BEYOND_CURVE, link, (time, flow, 0.0), WEIGHT + min(abs(lift), WEIGHT)
            )
        elif state == codes.CANNOT_LIFT and (flow < -LEAST_FLOW or link_value(site, link, codes.STATUS) == 0):
            total += note(findings, Fault.CANNOT_LIFT, link, (time, lift, 0.0), WEIGHT)
        elif flow > LEAST_FLOW and lift > HUGE_LIFT and not machines.has_curve[pump]:
            total += note(findings, Fault.HUGE_LIFT, link, (time, lift, 0.0), WEIGHT * lift / HUGE_LIFT)
    return total


@inline
def _true_flow(site: Site, link: int, state: float, flow: float) -> float:
    """At most what the valve would pass if it were wide open. Before 2.3, EPANET overlooks that."""
    lost = site.head[site.start[link]] - site.head[site.end[link]] + 1e-3
    wide_open = (
        site.minor_loss[link] * (link_value(site, link, VELOCITY) * site.simulation.metres) ** 2 / _TWO_G
    )
    return flow * (max(lost, 0.0) / wide_open) ** 0.5 if state == ACTIVE and lost < wide_open else flow


@routine
def audit_valves(machines: Machines, site: Site, findings: Findings, time: float, period: int) -> float:
    total = 0.0
    for valve in range(machines.valve_count):
        link, kind, at = machines.valve[valve], machines.kind[valve], period * machines.valve_count + valve
        state, flow = link_value(site, link, STATE), link_value(site, link, FLOW) * site.flow_unit
        setting = link_value(site, link, SETTING)
        is_false = state == SHUT_BY_TANK and (kind == _GPV or (kind == _PBV and setting != 0))  # still flows
        is_false |= kind == _PBV and setting > 0 and flow < -LEAST_FLOW  # and so it pumps
        if kind == _FCV and state > CLOSED and (setting > 0 or state == ACTIVE):
            setting *= site.flow_unit
            slack, passed = FLOW_TOLERANCE * setting + LEAST_FLOW, _true_flow(site, link, state, flow)
            is_false |= state == ACTIVE and flow > setting + slack
            if passed < setting - slack:
                machines.has_starved[at] = True
                weight = (
                    0.0 if machines.may_starve[at] else 2 * WEIGHT * (setting - passed) / (setting + slack)
                )
                total += note(findings, Fault.STARVED, link, (time, passed, setting), weight)
        if is_false:
            total += note(findings, Fault.FALSE_FLOW, link, (time, flow, 0.0), 2 * WEIGHT)
        if state == codes.CANNOT_HOLD_PRESSURE:
            total += note(findings, Fault.CANNOT_HOLD, link, (time, 0.0, 0.0), WEIGHT)
    return total
