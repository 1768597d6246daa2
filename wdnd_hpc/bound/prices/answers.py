"""Each decision's best answer to the prices: its option, and what each of its links then carries.

Every option of every slot keeps a probe in each of a few bands of flow, which climbs by trial and error.
Probes and options that are far from being the answer sleep, so a step weighs only a few flows in each slot.
"""

import math

import numpy as np

from wdnd_hpc.bound.prices.curves import CURVE
from wdnd_hpc.bound.prices.loads import (
    FLOW,
    LOAD,
    LOW_TOLL,
    SIDE,
    SURE,
    VALUE,
    WIDE,
    cheapest_knot,
    weigh,
)
from wdnd_hpc.bound.prices.market import NEVER, Market
from wdnd_hpc.bound.proof.description import Description
from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.random import uniform
from wdnd_hpc.compiled.struct import Array, Struct, onwards

_EDGES = (0.0, 0.08, 0.3, 0.62, 1.0)
_BANDS = len(_EDGES) - 1
_PROBES = 2 * _BANDS
WAKE, NAP, MARGIN, LAST, PLACE, TOLL = range(6)
"""The step at which to look again, the steps slept, by how much it lost, and its last value. Options have
only these four. A probe also has its flow and its toll."""
_SLEEPER, _PROBE = 4, 6


class Answers(Struct):
    market: Market
    decision_count: int
    first_slot: Array
    """Where each decision begins in `slots`."""
    slots: Array
    cost: Array
    flows: Array
    """(slots, options, directions, 2): the least and the most."""
    options: Array
    """(decisions, options, _SLEEPER)."""
    probes: Array
    """(slots, options, _PROBES, _PROBE)."""
    leader: Array
    """(slots, options): the probe that was best."""
    stream: Array
    loads: Array
    """(a decision's slots, options, LOAD): the best of each."""
    trials: Array
    """Room for two loads."""
    sleep: Array
    """The share of the time to close its margin that a sleeper sleeps, and the most steps."""


def new_answers(description: Description, market: Market) -> Answers:
    owner, options = np.tile(description.decision, market.state_count), market.option_count
    counts = np.bincount(owner)
    return Answers(
        market=market,
        decision_count=len(counts),
        first_slot=np.concatenate([[0], np.cumsum(counts)]),
        slots=np.argsort(owner, kind="stable"),
        cost=np.ascontiguousarray(description.cost),
        flows=np.zeros((len(owner), options, 2, 2), np.float32),
        options=np.zeros((len(counts), options, _SLEEPER), np.float32),
        probes=np.zeros((len(owner), options, _PROBES, _PROBE), np.float32),
        leader=np.zeros((len(owner), options), np.int8),
        stream=np.ones(1, np.uint64),
        loads=np.zeros((counts.max(), options, LOAD)),
        trials=np.zeros(2 * LOAD),
        sleep=np.zeros(2),
    )


@inline
def slot_count(answers: Answers, decision: int) -> int:
    """Of the active states."""
    every = answers.first_slot[decision + 1] - answers.first_slot[decision]
    return every // answers.market.state_count * answers.market.active[0]


@inline
def _climb(answers: Answers, slot: int, option: int, number: int, probe: Array) -> Array:
    """The better load of a probe's flow and of another in its band: a near one, or whole commodities."""
    market, (direction, band) = answers.market, divmod(number, _BANDS)
    (state, link), side = divmod(slot, market.link_count), 2 * slot + direction
    curve = onwards(market.curve, (link * market.option_count + option) * CURVE)
    flows = onwards(answers.flows, ((slot * market.option_count + option) * 2 + direction) * 2)
    first, last = (
        flows[0] + (flows[1] - flows[0]) * _EDGES[band],
        flows[0] + (flows[1] - flows[0]) * _EDGES[band + 1],
    )
    load, other = answers.trials, onwards(answers.trials, LOAD)
    weigh(market, state, side, curve, min(max(probe[PLACE], first), last), probe[TOLL], load)
    luck = 2 * uniform(answers.stream) - 1
    flow = load[FLOW] + 1.2 * luck**3 * (last - first)
    if abs(luck) < 0.15:
        flow = load[WIDE if luck > 0 else SURE]
    flow = min(max(flow, first), last)
    if flow != load[FLOW]:
        weigh(market, state, side, curve, flow, load[LOW_TOLL], other)
        load = other if other[VALUE] < load[VALUE] else load
    probe[PLACE], probe[TOLL], probe[LAST] = load[FLOW], load[LOW_TOLL], load[VALUE]
    return load


@routine
def _load(answers: Answers, slot: int, option: int, step: int, best: Array) -> None:
    market, at = answers.market, slot * answers.market.option_count + option
    flows, leader = onwards(answers.flows, at * 4), answers.leader[at]
    best[VALUE], best[SIDE], best[FLOW] = NEVER, 2 * slot, 0
    if market.closed[at]:
        if flows[0] <= flows[1] or flows[2] <= flows[3]:
            best[VALUE] = cheapest_knot(market, 2 * slot)[0] + cheapest_knot(market, 2 * slot + 1)[0]
        return
    for number in range(_PROBES):
        probe, ends = onwards(answers.probes, (at * _PROBES + number) * _PROBE), 2 * (number // _BANDS)
        if flows[ends] <= flows[ends + 1] and (number == leader or probe[WAKE] <= step):
            load, probe[WAKE] = _climb(answers, slot, option, number, probe), -1
            if load[VALUE] < best[VALUE]:
                answers.leader[at] = number
                for k in range(LOAD):
                    best[k] = load[k]


@inline
def _doze(answers: Answers, sleeper: Array, margin: float, step: int) -> None:
    """Sleep for a part of the time that the margin would take to close at its last pace."""
    pace = abs(margin - sleeper[MARGIN]) / max(sleeper[NAP], 1) + 1e-20
    nap = min(answers.sleep[0] * margin / pace, 2 * sleeper[NAP] + 2, answers.sleep[1])
    sleeper[WAKE], sleeper[NAP], sleeper[MARGIN] = step + nap, nap, margin


@routine
def _send_to_sleep(answers: Answers, decision: int, option: int, margin: float, step: int) -> None:
    count, first = answers.market.option_count, answers.first_slot[decision]
    _doze(answers, onwards(answers.options, (decision * count + option) * _SLEEPER), margin, step)
    for place in range(slot_count(answers, decision)):
        least = answers.loads[(place * count + option) * LOAD + VALUE]
        for number in range(_PROBES):
            at = (answers.slots[first + place] * count + option) * _PROBES + number
            probe = onwards(answers.probes, at * _PROBE)
            if probe[WAKE] < 0:
                _doze(answers, probe, max(margin + probe[LAST] - least, 0), step)


@routine
def answer(answers: Answers, decision: int, step: int) -> int:
    """The best option. Its loads are left in `loads`."""
    count, first = answers.market.option_count, answers.first_slot[decision]
    options, choice, best = onwards(answers.options, decision * count * _SLEEPER), 0, math.inf
    for option in range(count):
        if options[option * _SLEEPER + WAKE] <= step:
            value = answers.cost[decision * count + option]
            for place in range(slot_count(answers, decision)):
                load = onwards(answers.loads, (place * count + option) * LOAD)
                _load(answers, answers.slots[first + place], option, step, load)
                value += load[VALUE]
            options[option * _SLEEPER + LAST] = value
            if value < best:
                choice, best = option, value
    for option in range(count):
        if options[option * _SLEEPER + WAKE] <= step:
            margin = 0.0 if option == choice else max(options[option * _SLEEPER + LAST] - best, 0)
            _send_to_sleep(answers, decision, option, margin, step)
    return choice
