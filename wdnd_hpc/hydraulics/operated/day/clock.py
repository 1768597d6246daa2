"""When steps end, by EPANET's rules, and when the days begin to repeat."""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.struct import Struct
from wdnd_hpc.hydraulics.operated.day.controls import DAY, LEVEL, Controls, seconds_to_act
from wdnd_hpc.hydraulics.operated.day.rules import Rules, apply_rules, tank_behind
from wdnd_hpc.hydraulics.operated.day.tanks import NEVER, Tanks, pour, seconds_to_an_end, set_heads
from wdnd_hpc.hydraulics.operated.steady.layout import NONE
from wdnd_hpc.hydraulics.operated.steady.loads import Loads
from wdnd_hpc.hydraulics.operated.steady.state import Steady
from wdnd_hpc.model import Network
from wdnd_hpc.model.operation import Quantity, Trigger


class Clock(Struct):
    duration: int
    hydraulic_step: int
    pattern_step: int
    pattern_start: int
    report_step: int
    rule_step: int
    daily_from: int
    """From this time on, every day brings the same loads and the same steps. It may be NEVER."""


def _daily_from(network: Network, loads: Loads) -> int:
    times, operation = network.operation.times, network.operation
    steps = [times.pattern_step, times.report_step, *[times.rule_step] * bool(operation.rules)]
    periods = DAY // times.pattern_step
    if any(DAY % step for step in steps) or not np.array_equal(
        loads.load_of[periods:], loads.load_of[:-periods]
    ):
        return NEVER
    premises = (premise for rule in operation.rules for premise in rule.premises)
    dates = [
        each.value for each in premises if each.quantity is Quantity.TIME and isinstance(each.value, float)
    ]
    dates += [control.value for control in operation.controls if control.trigger is Trigger.TIME]
    return int(max(dates)) + times.hydraulic_step if dates else 0


def new_clock(network: Network, loads: Loads) -> Clock:
    times = network.operation.times
    return Clock(
        duration=times.duration,
        hydraulic_step=times.hydraulic_step,
        pattern_step=times.pattern_step,
        pattern_start=times.pattern_start,
        report_step=times.report_step,
        rule_step=times.rule_step,
        daily_from=_daily_from(network, loads),
    )


@inline
def load_at(clock: Clock, loads: Loads, time: int) -> int:
    period = (time + clock.pattern_start) // clock.pattern_step - clock.pattern_start // clock.pattern_step
    return loads.load_of[min(period, loads.last_period)]


@routine
def next_event(clock: Clock, controls: Controls, tanks: Tanks, steady: Steady, time: int) -> tuple[int, int]:
    """The seconds until it, rules aside; and the tank that brings it about, or NONE."""
    # EPANET counts the start of the patterns in choosing the next period, but not in timing it.
    to_pattern = ((time + clock.pattern_start) // clock.pattern_step + 1) * clock.pattern_step - time
    soonest, trigger = (
        min(clock.hydraulic_step, to_pattern, clock.report_step - time % clock.report_step),
        NONE,
    )
    for tank in range(tanks.count):
        seconds = seconds_to_an_end(tanks, tank)
        if seconds < soonest:
            soonest, trigger = seconds, tank
    for k in range(controls.count):
        seconds = seconds_to_act(controls, tanks, steady, k, time)
        if seconds < soonest:
            soonest = seconds
            trigger = controls.subject[k] if controls.kind[k] == LEVEL else NONE
    return soonest, trigger


@routine
def pass_time(
    clock: Clock, rules: Rules, tanks: Tanks, steady: Steady, time: int, end: int
) -> tuple[int, int]:
    """Go on until `end`, or until a rule acts. The time reached, and the tank behind that rule, or NONE."""
    while time < end:
        seconds = min(clock.rule_step - time % clock.rule_step, end - time) if rules.count else end - time
        pour(tanks, seconds)
        set_heads(tanks, steady)
        time += seconds
        rule = apply_rules(rules, tanks, steady, time - seconds + 1, time) if rules.count else NONE
        if rule != NONE:
            return time, tank_behind(rules, tanks, steady, rule, seconds)
    return time, NONE
