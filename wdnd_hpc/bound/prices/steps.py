"""Steps of Adam up the bound: each price moves with the error of the equation that it stands for.

Prices that depend on a head move as the rises from knot to knot, whose errors are far smoother than those of
the knots themselves. A node's own term is shared among its sides, so that it is the same at every knot.
"""

from wdnd_hpc.bound.prices.answers import Answers, answer, slot_count
from wdnd_hpc.bound.prices.loads import (
    FLOW,
    HIGH_TOLL,
    LOAD,
    LOSS,
    LOW_TOLL,
    PART,
    SIDE,
    best_heads,
    cheapest_knot,
    set_rates,
)
from wdnd_hpc.bound.prices.market import TABLE
from wdnd_hpc.bound.proof.relaxation import KNOTS
from wdnd_hpc.compiled.kernel import inline, kernel, routine
from wdnd_hpc.compiled.lanes import (
    WIDTH,
    Lanes,
    as_floats,
    choose,
    if_below,
    larger,
    smaller,
    spread,
    sqrt,
    total_of,
)
from wdnd_hpc.compiled.struct import Array, Struct, onwards

_BLOCKS = KNOTS // WIDTH
_MOMENTUM, _POWER_MEMORY = 0.8, 0.99
_MEAN_OVER = 0.1
"""The running means cover about this share of a round's steps so far."""
_TINY = 1e-15
"""Added to what decays, since subnormal numbers are slow."""


class Adam(Struct):
    """Prices in lanes, with their errors, the running means of those and of their squares, and their own."""

    price: Array
    error: Array
    drift: Array
    power: Array
    mean: Array
    stride: Array
    floor: float
    """Errors much smaller than this make smaller steps."""


class Climber(Struct):
    answers: Answers
    junction_count: int
    delivery: Adam
    """Its strides are by state and commodity, as are those of `head`."""
    head: Adam
    side: Adam
    water: Adam
    demand: Array
    """By state and node, like the next four."""
    group: Array
    degree: Array
    level: Array
    """The mean of its sides' heads, in knots."""
    through: Array
    """The running mean of the flow through it."""
    unit: Array
    """(states, commodities): the volume in which errors are counted."""
    shared: Array
    """Room for one number at each knot of each node."""
    weight: Array
    """(decisions, options): how often each has been the answer of late."""
    moments: Array
    """(slots, 2): the running mean of each flow, and of its square."""


@routine
def _carry(climber: Climber, state: int, side: int, load: Array) -> None:
    market = climber.answers.market
    up = onwards(climber.delivery.error, market.node[side] * market.blocks)
    down = onwards(climber.delivery.error, market.node[side ^ 1] * market.blocks)
    first, volume = state * market.blocks, spread(0)
    set_rates(market, state, side, load[LOSS])
    for block in range(market.blocks - 1, -1, -1):
        rate = market.rates[block]
        carried = if_below(load[HIGH_TOLL], rate, 1, if_below(load[LOW_TOLL], rate, load[PART], 0))
        volume += carried * market.volume[first + block]
        if block == 0:
            carried = choose(1, max(load[FLOW] - total_of(volume), 0) / climber.unit[first * WIDTH], carried)
        up[block] += carried
        down[block] -= carried
        climber.head.error[first + block] += carried * load[LOSS]


@inline
def _stand(climber: Climber, side: int, head: float, outflow: float) -> None:
    """Note a side's head, as the part of each rise between knots that lies below it."""
    node = climber.answers.market.node[side]
    climber.level[node] += head / climber.degree[node]
    climber.through[node] += 0.005 * abs(outflow)
    for block in range(_BLOCKS):
        below = smaller(larger(head + 1 - climber.answers.market.knots[block], 0), 1)
        climber.side.error[side * _BLOCKS + block] = below
        climber.shared[node * _BLOCKS + block] += below * (1 / climber.degree[node])
        climber.water.error[node * _BLOCKS + block] += below * outflow


@routine
def _settle(climber: Climber, decision: int, choice: int, fading: float) -> None:
    """Add a decision's answer to the errors and to the running means."""
    answers, market, first = climber.answers, climber.answers.market, climber.answers.first_slot[decision]
    for option in range(market.option_count):
        at = decision * market.option_count + option
        climber.weight[at] += fading * ((option == choice) + _TINY - climber.weight[at])
    for place in range(slot_count(answers, decision)):
        slot, load = (
            answers.slots[first + place],
            onwards(answers.loads, (place * market.option_count + choice) * LOAD),
        )
        state, side, flow = slot // market.link_count, int(load[SIDE]), load[FLOW]
        if market.closed[slot * market.option_count + choice]:
            up, down = cheapest_knot(market, side)[1] * 1.0, cheapest_knot(market, side ^ 1)[1] * 1.0
        else:
            up, down = best_heads(market, state, side, flow, load[LOSS])
        if flow > 0:
            _carry(climber, state, side, load)
        _stand(climber, side, up, flow)
        _stand(climber, side ^ 1, down, -flow)
        moments = onwards(climber.moments, 2 * slot)
        moments[0] += fading * (flow * (1 - 2 * (side & 1)) + _TINY - moments[0])
        moments[1] += fading * (flow * flow + _TINY - moments[1])


@inline
def _move(adam: Adam, at: int, error: Lanes, stride: Lanes, fading: float) -> None:
    drift = adam.drift[at] * _MOMENTUM + (error * (1 - _MOMENTUM) + _TINY)
    power = adam.power[at] * _POWER_MEMORY + (error * error * (1 - _POWER_MEMORY) + _TINY)
    price = adam.price[at] + stride * drift / (sqrt(power) + adam.floor)
    adam.drift[at], adam.power[at], adam.price[at], adam.error[at] = drift, power, price, spread(0)
    adam.mean[at] += (price - adam.mean[at]) * fading


@routine
def _move_commodities(climber: Climber, state: int, fading: float) -> None:
    market, delivery, head = climber.answers.market, climber.delivery, climber.head
    blocks, first = market.blocks, state * market.node_count
    for node in range(first, first + climber.junction_count):
        group = state * blocks * WIDTH + climber.group[node]
        share = climber.demand[node] / climber.unit[group]
        as_floats(delivery.error)[node * blocks * WIDTH + climber.group[node]] += share
        as_floats(head.error)[group] += share * (
            market.low[node] + climber.level[node] * market.spacing[state]
        )
        for block in range(blocks):
            at = node * blocks + block
            _move(delivery, at, delivery.error[at], delivery.stride[state * blocks + block], fading)
    for block in range(blocks):
        at = state * blocks + block
        for source in range(first + climber.junction_count, first + market.node_count):
            head.error[at] -= delivery.error[source * blocks + block] * market.low[source]
            delivery.error[source * blocks + block] = spread(0)
        _move(head, at, head.error[at] * (1 / (KNOTS * market.spacing[state])), head.stride[at], fading)


@routine
def _move_heads(climber: Climber, fading: float) -> None:
    market, sides, water = climber.answers.market, climber.side, climber.water
    for side in range(2 * market.active[0] * market.link_count):
        for block in range(_BLOCKS):
            at = side * _BLOCKS + block
            error = sides.error[at] - climber.shared[market.node[side] * _BLOCKS + block]
            _move(sides, at, error, spread(sides.stride[market.node[side]]), fading)
    for node in range(market.active[0] * market.node_count):
        climber.through[node] = 0.99 * climber.through[node] + _TINY
        for block in range(_BLOCKS):
            at = node * _BLOCKS + block
            error = (water.error[at] + climber.shared[at] * climber.demand[node]) * (
                1 / climber.through[node]
            )
            _move(water, at, error, spread(water.stride[node]), fading)


@routine
def _post_prices(climber: Climber) -> None:
    """Work out the sources' prices and the tables."""
    market = climber.answers.market
    sides = 2 * market.active[0] * market.link_count
    shared, rise, water = (
        as_floats(climber.shared),
        as_floats(climber.side.price),
        as_floats(climber.water.price),
    )
    for node in range(market.active[0] * market.node_count):
        state, place = divmod(node, market.node_count)
        for block in range(market.blocks if place >= climber.junction_count else 0):
            market.delivery[node * market.blocks + block] = (
                market.head[state * market.blocks + block] * -market.low[node]
            )
        own = (
            as_floats(market.head)[state * market.blocks * WIDTH + climber.group[node]]
            * market.spacing[state]
        )
        for at in range(node * _BLOCKS, (node + 1) * _BLOCKS):
            climber.shared[at] = (climber.water.price[at] + own) * climber.demand[node]
        table = onwards(market.water_table, node * TABLE + KNOTS)
        for knot in range(1, KNOTS):
            table[knot] = table[knot - 1] + water[node * KNOTS + knot]
    for side in range(sides):
        for block in range(_BLOCKS):
            climber.shared[market.node[side] * _BLOCKS + block] -= climber.side.price[side * _BLOCKS + block]
    for side in range(sides):
        node, table, paid = market.node[side], onwards(market.side_table, side * TABLE + KNOTS), 0.0
        table[0], part = 0, 1 / climber.degree[node]
        for knot in range(1, market.last_knot[node] + 1):
            paid += rise[side * KNOTS + knot] + shared[node * KNOTS + knot] * part
            table[knot] = paid
    for node in range(market.active[0] * market.node_count):
        climber.level[node] = 0
        for block in range(_BLOCKS):
            climber.shared[node * _BLOCKS + block] = spread(0)


@kernel
def climb(climber: Climber, first: int, count: int) -> None:
    for step in range(first, first + count):
        fading = 1 / (1 + _MEAN_OVER * step)
        _post_prices(climber)
        for decision in range(climber.answers.decision_count):
            _settle(climber, decision, answer(climber.answers, decision, step), fading)
        for state in range(climber.answers.market.active[0]):
            _move_commodities(climber, state, fading)
        _move_heads(climber, fading)
