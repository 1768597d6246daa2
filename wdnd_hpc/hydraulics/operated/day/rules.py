"""Rules. Of those that want to act on one link, the first with the highest priority does."""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.epanet.units import FOOT
from wdnd_hpc.hydraulics.operated.day.premises import HEAD, STATUSES, Premises, new_premises, premise_holds
from wdnd_hpc.hydraulics.operated.day.tanks import Tanks, rise_per_volume
from wdnd_hpc.hydraulics.operated.steady.devices import is_pump
from wdnd_hpc.hydraulics.operated.steady.layout import NONE, Layout
from wdnd_hpc.hydraulics.operated.steady.loads import Loads
from wdnd_hpc.hydraulics.operated.steady.state import Steady
from wdnd_hpc.hydraulics.operated.steady.statuses import set_status
from wdnd_hpc.hydraulics.operated.steady.switches import (
    ACTIVE,
    CLOSED,
    FCV,
    NO_SETTING,
    OPEN,
    PBV,
    PRV,
    Switches,
)
from wdnd_hpc.model import Network

SAME_SETTING = 1e-3
"""In EPANET's own units: feet, and cubic feet a second."""


class Rules(Struct):
    count: int
    premises: Premises
    first_premise: Array
    first_action: Array
    """Two for each rule: what it does if its premises hold, and otherwise."""
    priority: Array
    switch: Array
    status: Array
    setting: Array
    """By action. It has NONE for a status, or else NO_SETTING."""
    chosen: Array
    chosen_by: Array
    """By switch: the action that is to be taken or NONE, and its rule."""


def new_rules(network: Network, layout: Layout, loads: Loads) -> Rules:
    rules = network.operation.rules
    groups = [group for rule in rules for group in (rule.then, rule.otherwise)]
    actions = [action for group in groups for action in group]
    return Rules(
        count=len(rules),
        premises=new_premises(network, layout, loads),
        first_premise=np.cumsum([0, *(len(rule.premises) for rule in rules)]),
        first_action=np.cumsum([0, *map(len, groups)]),
        priority=np.array([rule.priority for rule in rules], dtype=np.float64),
        switch=np.array([layout.switch_of(each.link) for each in actions], dtype=np.int64),
        status=np.array([STATUSES[each.status] if each.status else NONE for each in actions], dtype=np.int64),
        setting=np.array([NO_SETTING if each.setting is None else each.setting for each in actions]),
        chosen=np.full(layout.graph.switch_count, NONE),
        chosen_by=np.full(layout.graph.switch_count, NONE),
    )


@inline
def _holds(rules: Rules, tanks: Tanks, steady: Steady, rule: int, since: int, now: int) -> bool:
    """OR binds more tightly than AND."""
    holds = True
    for k in range(rules.first_premise[rule], rules.first_premise[rule + 1]):
        if not (holds or rules.premises.is_alternative[k]):
            return False
        if not (holds and rules.premises.is_alternative[k]):
            holds = premise_holds(rules.premises, tanks, steady, k, since, now)
    return holds


@routine
def give_setting(steady: Steady, switch: int, setting: float) -> None:
    """As a rule or a pump's pattern does."""
    switches = steady.switches
    status, was_fixed = switches.status[switch], switches.setting[switch] == NO_SETTING
    switches.setting[switch] = setting
    if is_pump(switches, switch):
        set_status(steady, switch, OPEN if setting > 0 else min(status, CLOSED))
    elif switches.kind[switch] == FCV:
        set_status(steady, switch, ACTIVE)
    elif was_fixed and status <= CLOSED:
        set_status(steady, switch, OPEN)


@inline
def _setting_unit(switches: Switches, switch: int) -> float:
    kind = switches.kind[switch]
    return FOOT**3 if kind == FCV else FOOT if PRV <= kind <= PBV else 1.0


@inline
def _take(rules: Rules, steady: Steady, action: int) -> bool:
    """Whether it changes anything."""
    switches, switch, status, setting = (
        steady.switches,
        rules.switch[action],
        rules.status[action],
        rules.setting[action],
    )
    if status == (OPEN if switches.status[switch] <= CLOSED else CLOSED):
        switches.setting[switch] = 1.0 * (status == OPEN) if is_pump(switches, switch) else NO_SETTING
        return set_status(steady, switch, status)
    if status != NONE or abs(setting - switches.setting[switch]) <= SAME_SETTING * _setting_unit(
        switches, switch
    ):
        return False
    give_setting(steady, switch, setting)
    return True


@routine
def apply_rules(rules: Rules, tanks: Tanks, steady: Steady, since: int, now: int) -> int:
    """A rule that has changed something, or NONE."""
    for rule in range(rules.count):
        group = 2 * rule + (not _holds(rules, tanks, steady, rule, since, now))
        for action in range(rules.first_action[group], rules.first_action[group + 1]):
            switch = rules.switch[action]
            if rules.chosen[switch] == NONE or rules.priority[rule] > rules.priority[rules.chosen_by[switch]]:
                rules.chosen[switch], rules.chosen_by[switch] = action, rule
    acted = NONE
    for switch in range(steady.graph.switch_count):
        if rules.chosen[switch] != NONE and _take(rules, steady, rules.chosen[switch]):
            acted = rules.chosen_by[switch]
        rules.chosen[switch] = NONE
    return acted


@routine
def tank_behind(rules: Rules, tanks: Tanks, steady: Steady, rule: int, seconds: int) -> int:
    """The tank that has passed one of a rule's levels within so many seconds, or NONE."""
    premises = rules.premises
    for k in range(rules.first_premise[rule], rules.first_premise[rule + 1]):
        tank = premises.tank[k]
        if tank != NONE and premises.quantity[k] == HEAD:
            moved = abs(tanks.inflow[tank]) * seconds * rise_per_volume(tanks, tank, tanks.volume[tank])
            if abs(steady.head[premises.node[k]] - premises.value[k]) <= moved + premises.tolerance[k]:
                return tank
    return NONE
