"""The conditions of rules. They see the last solved step, but the tanks as they are now."""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.hydraulics.operated.day.controls import DAY
from wdnd_hpc.hydraulics.operated.day.tanks import STILL, Tanks
from wdnd_hpc.hydraulics.operated.steady.layout import NONE, Layout
from wdnd_hpc.hydraulics.operated.steady.loads import Loads
from wdnd_hpc.hydraulics.operated.steady.state import Steady, datum_of, surplus
from wdnd_hpc.hydraulics.operated.steady.switches import ACTIVE, CLOSED, NO_SETTING, OPEN
from wdnd_hpc.model import Floats, Network
from wdnd_hpc.model.operation import LinkStatus, Premise, Quantity, Relation

DEMAND, HEAD, FLOW = Quantity.DEMAND.value, Quantity.HEAD.value, Quantity.FLOW.value
STATUS, SETTING, FILL_TIME = Quantity.STATUS.value, Quantity.SETTING.value, Quantity.FILL_TIME.value
TIME, CLOCK_TIME = Quantity.TIME.value, Quantity.CLOCK_TIME.value
EQUAL, UNEQUAL, AT_MOST, AT_LEAST, BELOW, ABOVE = (each.value for each in Relation)
STATUSES = {LinkStatus.OPEN: OPEN, LinkStatus.CLOSED: CLOSED, LinkStatus.ACTIVE: ACTIVE}


class Premises(Struct):
    count: int
    start_clock: int
    is_alternative: Array
    quantity: Array
    """Levels and pressures have become heads."""
    relation: Array
    node: Array
    tank: Array
    switch: Array
    """NONE where it has none. For a junction's demand, the switch is its emitter."""
    value: Array
    tolerance: Array
    demand: Array
    """(loads, premises): that of the junction or of the system."""


def _bottom(network: Network, node: int) -> float:
    if node < network.junction_count:
        return float(network.elevation[node])
    bottoms = {tank.node: tank.bottom for tank in network.equipment.tanks}
    return bottoms.get(node, float(network.source_head[0, node - network.junction_count]))


def _comparison(network: Network, premise: Premise) -> tuple[int, float]:
    quantity, value = premise.quantity, premise.value
    if isinstance(value, LinkStatus):
        return STATUS, STATUSES[value]
    if quantity in (Quantity.LEVEL, Quantity.PRESSURE) and premise.node is not None:
        return HEAD, value + _bottom(network, premise.node) - datum_of(network)
    return (
        (HEAD, value - datum_of(network))
        if quantity in (Quantity.HEAD, Quantity.GRADE)
        else (quantity.value, value)
    )


def _subjects(network: Network, layout: Layout, premise: Premise) -> tuple[int, int, int]:
    if premise.node is None:
        return NONE, NONE, NONE if premise.link is None else layout.switch_of(premise.link)
    tanks = {tank.node: k for k, tank in enumerate(network.equipment.tanks)}
    emitters = {
        each.junction: k for k, each in enumerate(network.equipment.emitters, len(layout.switch_links))
    }
    return layout.place[premise.node], tanks.get(premise.node, NONE), emitters.get(premise.node, NONE)


def _demand(network: Network, loads: Loads, premise: Premise) -> Floats:
    if premise.node is None or premise.node >= network.junction_count:
        return loads.total
    return network.demand[loads.period, premise.node]


def new_premises(network: Network, layout: Layout, loads: Loads) -> Premises:
    premises = [premise for rule in network.operation.rules for premise in rule.premises]
    quantity, value = np.array([_comparison(network, each) for each in premises]).reshape(-1, 2).T.copy()
    subjects = np.array([_subjects(network, layout, each) for each in premises], dtype=np.int64)
    node, tank, switch = subjects.reshape(-1, 3).T.copy()
    return Premises(
        len(premises),
        network.operation.times.start_clock,
        np.array([each.is_alternative for each in premises], dtype=np.bool_),
        quantity.astype(np.int64),
        np.array([each.relation.value for each in premises], dtype=np.int64),
        node,
        tank,
        switch,
        value=value,
        tolerance=np.array([each.tolerance for each in premises]),
        demand=np.array([_demand(network, loads, each) for each in premises]).T.copy().ravel(),
    )


@inline
def _time_holds(premises: Premises, k: int, since: int, now: int) -> bool:
    relation, value = premises.relation[k], int(premises.value[k])
    if premises.quantity[k] == CLOCK_TIME:
        since, now = (since + premises.start_clock) % DAY, (now + premises.start_clock) % DAY
    if relation <= UNEQUAL:
        passed = (since <= value <= now) if since <= now else (value >= since or value <= now)
        return passed == (relation == EQUAL)
    if now == value:
        return relation <= AT_LEAST
    return (now < value) == ((relation == AT_MOST) | (relation == BELOW))


@inline
def _measure(premises: Premises, tanks: Tanks, steady: Steady, k: int) -> float:
    """NaN where there is nothing to measure."""
    quantity, node, tank, switch = (
        premises.quantity[k],
        premises.node[k],
        premises.tank[k],
        premises.switch[k],
    )
    flow = 0.0 if switch == NONE else steady.flow[steady.graph.first_switch + switch]
    if quantity == HEAD:
        return steady.head[node]
    if quantity == FLOW:
        return abs(flow)
    if quantity == SETTING:
        return np.nan if steady.switches.setting[switch] == NO_SETTING else steady.switches.setting[switch]
    if quantity == DEMAND:
        is_source = node != NONE and steady.ground[node] > 0
        return (
            surplus(steady, node)
            if is_source
            else premises.demand[steady.load[0] * premises.count + k] + flow
        )
    if tank == NONE or tanks.inflow[tank] * (1 if quantity == FILL_TIME else -1) <= STILL:
        return np.nan
    end = tanks.most_volume[tank] if quantity == FILL_TIME else tanks.least_volume[tank]
    return (end - tanks.volume[tank]) / tanks.inflow[tank]


@routine
def premise_holds(premises: Premises, tanks: Tanks, steady: Steady, k: int, since: int, now: int) -> bool:
    """`since` is the second after the rules were last checked."""
    quantity, relation, tolerance = premises.quantity[k], premises.relation[k], premises.tolerance[k]
    if TIME <= quantity <= CLOCK_TIME:
        return _time_holds(premises, k, since, now)
    if quantity == STATUS:
        status = max(steady.switches.status[premises.switch[k]], CLOSED)
        is_so = (OPEN if status > ACTIVE else status) == premises.value[k]
        return relation <= UNEQUAL and is_so == (relation == EQUAL)
    excess = _measure(premises, tanks, steady, k) - premises.value[k]
    if relation <= UNEQUAL:
        return abs(excess) <= tolerance if relation == EQUAL else abs(excess) >= tolerance
    # EPANET's tolerance makes the strict relations the looser ones.
    slack = tolerance if relation >= BELOW else -tolerance
    return excess <= slack if (relation == AT_MOST) | (relation == BELOW) else -excess <= slack
