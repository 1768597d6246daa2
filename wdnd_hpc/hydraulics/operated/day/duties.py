"""What tanks, pumps and valves must do, as misses in metres.

They are numbered: each tank's lowest level, each tank's last level, each switch's flow (too much for a pump,
too little for an FCV or a PBV), and each switch's lift (too much for a pump, or any at all for an FCV).
"""

import math

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import as_floats
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.hydraulics.operated.day.tanks import Tanks, is_excused, rise_per_volume
from wdnd_hpc.hydraulics.operated.steady.devices import figures_of, is_pump
from wdnd_hpc.hydraulics.operated.steady.layout import Layout, padded
from wdnd_hpc.hydraulics.operated.steady.state import Steady, datum_of, fall_along
from wdnd_hpc.hydraulics.operated.steady.statuses import HEAD_TOLERANCE
from wdnd_hpc.hydraulics.operated.steady.switches import (
    ACTIVE,
    CLOSED,
    FACTOR,
    FCV,
    FITTED_PUMP,
    MOST_FLOW,
    NO_SETTING,
    OPEN,
    PBV,
    POWERED_PUMP,
    SHORT,
    SHUTOFF,
    STALLED,
    STUCK_OPEN,
    USUAL_FLOW,
)
from wdnd_hpc.model import Problem
from wdnd_hpc.model.limits import Fault

MARGIN = 5e-3
"""Metres to spare. Tanks carry errors forward, so it is more than for a head."""
RESERVE_SECONDS = 3.0
WEIGHT = 10.0
"""The miss of a flow that is out by the whole of its limit, and of a fault that has no measure."""
LEVEL_WEIGHT = 10.0
"""The miss of a tank that is a metre too low."""
HUGE_LIFT = 300.0
"""The most that a pump of constant power may lift, as in EPANET's tests."""
LEAK = 1e-6
SLACK = -1e3
_STALLS = Fault.CANNOT_LIFT, Fault.HUGE_LIFT, Fault.CANNOT_HOLD


class Duties(Struct):
    last_head: Array
    """By tank."""
    first_machine: int
    machine_count: int
    """The switches that are pumps or valves."""
    may_run_out: Array
    may_stall: Array
    """By switch: past the end of its curve; and lifting too high, or stuck open."""
    period_count: int
    period_times: Array
    may_starve: Array
    """(periods, machines)."""
    miss: Array


def new_duties(problem: Problem, layout: Layout) -> Duties:
    network, given = problem.network, problem.limits.duties
    tanks, links = network.equipment.tanks, layout.switch_links.tolist()
    machine = np.flatnonzero(~network.is_pipe[layout.switch_links])
    may_starve = np.full((network.period_count, len(machine)), not given)
    first = len(links) - len(machine)
    if given:
        may_starve[:, [layout.switch_of(each.link) - first for each in network.equipment.valves]] = (
            given.may_starve
        )
    bottoms = np.array([tank.bottom for tank in tanks]) - datum_of(network)
    miss = lane_array(padded(2 * (len(tanks) + layout.graph.switch_count)))
    miss.fill(SLACK)
    return Duties(
        last_head=bottoms + (given.lowest_end if given else -np.inf),
        first_machine=first,
        machine_count=len(machine),
        may_run_out=is_excused(problem, Fault.BEYOND_CURVE, links),
        may_stall=np.any([is_excused(problem, fault, links) for fault in _STALLS], axis=0),
        period_count=network.period_count if may_starve.any() else 1,
        period_times=network.period_times,
        may_starve=may_starve,
        miss=miss,
    )


@inline
def _is_unsound(tanks: Tanks, steady: Steady, tank: int, last_inflow: float) -> bool:
    """Whether EPANET would make or lose water there, or might if the tank ran empty half a second sooner."""
    inflow, left = tanks.inflow[tank], tanks.volume[tank] - tanks.least_volume[tank]
    if (
        steady.is_empty[tank]
        and -last_inflow / 2 * rise_per_volume(tanks, tank, tanks.volume[tank]) > HEAD_TOLERANCE
    ):
        return True
    return (inflow < -LEAK and left < -inflow and not tanks.is_bottomless[tank]) or (
        inflow > LEAK and tanks.volume[tank] >= tanks.most_volume[tank] and not tanks.overflows[tank]
    )


@routine
def check_tanks(duties: Duties, tanks: Tanks, steady: Steady, is_last: bool, is_wary: bool) -> None:
    miss = as_floats(duties.miss)
    for tank in range(tanks.count):
        head, last_inflow = steady.head[tanks.node[tank]], tanks.last_inflow[tank]
        miss[tank] = WEIGHT if _is_unsound(tanks, steady, tank, last_inflow * is_wary) else SLACK
        if tanks.is_bottomless[tank] and last_inflow < -LEAK:
            reserve = -last_inflow * RESERVE_SECONDS * rise_per_volume(tanks, tank, tanks.volume[tank])
            miss[tank] = LEVEL_WEIGHT * (tanks.lowest_head[tank] - head + reserve + MARGIN)
        miss[tanks.count + tank] = (
            max(LEVEL_WEIGHT * (duties.last_head[tank] - head + MARGIN), SLACK) if is_last else SLACK
        )


@inline
def flow_weight(steady: Steady, switch: int) -> float:
    """The slope of the miss of a switch's flow."""
    switches, setting = steady.switches, max(steady.switches.setting[switch], 1e-9)
    if is_pump(switches, switch):
        return WEIGHT / (setting * figures_of(switches, switch)[MOST_FLOW])
    return -WEIGHT / (setting if switches.kind[switch] == FCV else figures_of(switches, switch)[USUAL_FLOW])


@inline
def _backflow(steady: Steady, switch: int) -> tuple[float, float]:
    """A running pump's miss for too high a lift, and its slope. Lift tells little on a flat curve."""
    usual = figures_of(steady.switches, switch)[USUAL_FLOW]
    share = (steady.flow[steady.graph.first_switch + switch] + LEAK / 2) / usual
    per_share = -WEIGHT / math.sqrt(abs(share) + 1e-3)
    return per_share * share, per_share / usual


@inline
def lift_weight(steady: Steady, switch: int) -> float:
    """The slope of the miss of a switch's lift, with respect to its flow."""
    if FITTED_PUMP <= steady.switches.kind[switch] < POWERED_PUMP and steady.switches.status[switch] == OPEN:
        return _backflow(steady, switch)[1]
    return -1 / as_floats(steady.conductance)[steady.graph.first_switch + switch]


@inline
def _pump_misses(duties: Duties, steady: Steady, switch: int) -> tuple[float, float]:
    switches, chain = steady.switches, steady.graph.first_switch + switch
    status, speed = switches.status[switch], switches.setting[switch]
    too_much = too_high = SLACK
    if status == OPEN and speed > 0 and not duties.may_run_out[switch]:
        too_much = steady.flow[chain] * flow_weight(steady, switch) - WEIGHT + MARGIN
    if (status == OPEN) | (status == STALLED) and speed > 0 and not duties.may_stall[switch]:
        too_high = _backflow(steady, switch)[0]
        if switches.kind[switch] == POWERED_PUMP:
            too_high = (
                MARGIN - fall_along(steady, chain) - HUGE_LIFT if steady.flow[chain] > 10 * LEAK else SLACK
            )
        elif status == STALLED:
            too_high = MARGIN - fall_along(steady, chain) - speed**2 * figures_of(switches, switch)[SHUTOFF]
    return too_much, too_high


@inline
def _valve_misses(duties: Duties, steady: Steady, switch: int, may_starve: bool) -> tuple[float, float]:
    switches, chain = steady.switches, steady.graph.first_switch + switch
    kind, status, flow = switches.kind[switch], switches.status[switch], steady.flow[chain]
    if status <= CLOSED or switches.setting[switch] == NO_SETTING:
        return SLACK, SLACK
    if kind == PBV and switches.setting[switch] > 0 and flow < -LEAK:  # it would pump
        return flow * flow_weight(steady, switch), SLACK
    if status == STUCK_OPEN and not duties.may_stall[switch]:
        return WEIGHT, SLACK
    if kind != FCV or may_starve:
        return SLACK, SLACK
    if status == SHORT:
        return max(flow * flow_weight(steady, switch) + WEIGHT, 0.0) + MARGIN, SLACK
    wide_open = figures_of(switches, switch)[FACTOR] * flow**2
    return SLACK, (wide_open - fall_along(steady, chain) + MARGIN if status == ACTIVE else SLACK)


@routine
def check_switches(duties: Duties, steady: Steady, tank_count: int, time: int) -> None:
    miss, period = onwards(as_floats(duties.miss), 2 * tank_count), 0
    while period + 1 < duties.period_count and duties.period_times[period + 1] <= time:
        period += 1
    for machine in range(duties.machine_count):
        switch = duties.first_machine + machine
        if is_pump(steady.switches, switch):
            flow, lift = _pump_misses(duties, steady, switch)
        else:
            may_starve = duties.may_starve[period * duties.machine_count + machine] != 0
            flow, lift = _valve_misses(duties, steady, switch, may_starve)
        miss[switch], miss[steady.graph.switch_count + switch] = flow, lift
