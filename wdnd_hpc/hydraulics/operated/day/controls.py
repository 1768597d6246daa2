"""Simple controls, on a tank's level, a junction's pressure or the time."""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.hydraulics.operated.day.tanks import NEVER, Tanks, seconds_to
from wdnd_hpc.hydraulics.operated.steady.devices import is_pump
from wdnd_hpc.hydraulics.operated.steady.layout import NONE, Layout
from wdnd_hpc.hydraulics.operated.steady.state import Steady, datum_of
from wdnd_hpc.hydraulics.operated.steady.statuses import HEAD_TOLERANCE, set_status
from wdnd_hpc.hydraulics.operated.steady.switches import ACTIVE, CLOSED, NO_SETTING, OPEN
from wdnd_hpc.model import Network
from wdnd_hpc.model.equipment import Tank
from wdnd_hpc.model.operation import Action, Control, LinkStatus, Trigger

DAY = 86_400
LEVEL, PRESSURE, TIME, CLOCK_TIME, ALWAYS = range(5)


class Controls(Struct):
    count: int
    start_clock: int
    kind: Array
    subject: Array
    """A tank, or a node of the core."""
    threshold: Array
    """A volume, a head, or seconds."""
    side: Array
    """1 if it acts above the threshold, -1 if below."""
    switch: Array
    status: Array
    setting: Array


def _outcome(network: Network, action: Action) -> tuple[int, float]:
    if any(pump.link == action.link for pump in network.equipment.pumps):
        speed = float(action.status is LinkStatus.OPEN) if action.setting is None else action.setting
        return OPEN if speed else CLOSED, speed
    if action.setting is not None:
        return ACTIVE, action.setting
    return CLOSED if action.status is LinkStatus.CLOSED else OPEN, NO_SETTING


def _volume(tank: Tank, level: float) -> float:
    """A cylinder is taken to go on beyond its ends, so a level out there is never reached."""
    (low, *between, high), volumes = tank.volume
    if between or low == high:
        return tank.volume_at(level)
    return float(volumes[0] + (level - low) * (volumes[1] - volumes[0]) / (high - low))


def _condition(network: Network, layout: Layout, control: Control) -> tuple[int, int, float]:
    if (node := control.node) is None:
        return TIME if control.trigger is Trigger.TIME else CLOCK_TIME, NONE, control.value
    if node < network.junction_count:
        return PRESSURE, layout.place[node], network.elevation[node] + control.value - datum_of(network)
    for number, tank in enumerate(network.equipment.tanks):
        if tank.node == node:
            return LEVEL, number, _volume(tank, control.value)
    return ALWAYS, NONE, 0  # EPANET compares a reservoir's volumes, and it has none


def new_controls(network: Network, layout: Layout) -> Controls:
    controls = network.operation.controls
    rows = [(*_condition(network, layout, each), *_outcome(network, each.action)) for each in controls]
    kind, subject, threshold, status, setting = np.array(rows, dtype=np.float64).reshape(-1, 5).T.copy()
    return Controls(
        count=len(controls),
        start_clock=network.operation.times.start_clock,
        kind=kind.astype(np.int64),
        subject=subject.astype(np.int64),
        threshold=threshold,
        side=np.array([1 if each.trigger is Trigger.ABOVE else -1 for each in controls], dtype=np.int64),
        switch=np.array([layout.switch_of(each.action.link) for each in controls], dtype=np.int64),
        status=status.astype(np.int64),
        setting=setting,
    )


@inline
def _act(controls: Controls, steady: Steady, k: int) -> None:
    steady.switches.setting[controls.switch[k]] = controls.setting[k]
    set_status(steady, controls.switch[k], controls.status[k])


@inline
def _seconds_to_time(controls: Controls, k: int, time: int) -> int:
    if controls.kind[k] == TIME:
        return int(controls.threshold[k]) - time
    return (int(controls.threshold[k]) - time - controls.start_clock) % DAY


@inline
def _is_due(controls: Controls, tanks: Tanks, k: int, time: int) -> bool:
    if controls.kind[k] == LEVEL:  # to within a second's flow
        tank = controls.subject[k]
        return controls.side[k] * (controls.threshold[k] - tanks.volume[tank]) <= abs(tanks.inflow[tank])
    return controls.kind[k] == ALWAYS or (
        controls.kind[k] != PRESSURE and _seconds_to_time(controls, k, time) == 0
    )


@routine
def apply_controls(controls: Controls, tanks: Tanks, steady: Steady, time: int) -> None:
    """Those that act before a step is solved."""
    switches = steady.switches
    for k in range(controls.count):
        if _is_due(controls, tanks, k, time):
            status = CLOSED if switches.status[controls.switch[k]] <= CLOSED else OPEN
            if status != controls.status[k] or switches.setting[controls.switch[k]] != controls.setting[k]:
                _act(controls, steady, k)


@routine
def apply_pressure_controls(controls: Controls, steady: Steady) -> bool:
    """Whether one has acted, so that the step must be solved again."""
    switches, acted = steady.switches, False
    for k in range(controls.count):
        if controls.kind[k] != PRESSURE or switches.is_shut[controls.switch[k]]:
            continue
        switch, short_by = controls.switch[k], controls.threshold[k] - steady.head[controls.subject[k]]
        differs = switches.setting[switch] != controls.setting[k]
        if controls.setting[k] == NO_SETTING and not is_pump(switches, switch):
            differs |= switches.status[switch] != controls.status[k]
        if differs and controls.side[k] * short_by <= HEAD_TOLERANCE:
            _act(controls, steady, k)
            acted = True
    return acted


@routine
def seconds_to_act(controls: Controls, tanks: Tanks, steady: Steady, k: int, time: int) -> int:
    """NEVER if it would change nothing, or if its time cannot be foreseen."""
    switches, switch, kind = steady.switches, controls.switch[k], controls.kind[k]
    if switches.status[switch] == controls.status[k] and switches.setting[switch] == controls.setting[k]:
        return NEVER
    if kind == LEVEL and controls.side[k] * tanks.inflow[controls.subject[k]] > 0:
        return seconds_to(tanks, controls.subject[k], controls.threshold[k])
    seconds = _seconds_to_time(controls, k, time) if TIME <= kind <= CLOCK_TIME else 0
    return seconds if seconds > 0 else NEVER
