"""What one link adds to the bound at one flow: the commodities that it carries, and its two heads."""

import math

from wdnd_hpc.bound.prices.curves import loss_at
from wdnd_hpc.bound.prices.market import NEVER, TABLE, Market
from wdnd_hpc.bound.proof.relaxation import KNOTS
from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import (
    WIDTH,
    Lanes,
    if_below,
    lane,
    lanes_at,
    largest_of,
    smaller,
    spread,
    total_of,
)
from wdnd_hpc.compiled.struct import Array, onwards

VALUE, SIDE, FLOW, LOSS, LOW_TOLL, HIGH_TOLL, PART, SURE, WIDE = range(9)
"""Commodities that gain more than the high toll go whole, and those between the tolls in part. `SURE` and
`WIDE` are the volumes above each toll."""
LOAD = 9

_MOST_PASSES = 8


@inline
def set_rates(market: Market, state: int, side: int, loss: float) -> float:
    """What each commodity gains for each m³/s, beyond the rest. Returns what the rest gains."""
    up = onwards(market.delivery, market.node[side] * market.blocks)
    down = onwards(market.delivery, market.node[side ^ 1] * market.blocks)
    head, lost = onwards(market.head, state * market.blocks), spread(loss)
    rest = lane(down[0] - up[0] - head[0] * lost, 0)
    for block in range(market.blocks):
        market.rates[block] = down[block] - up[block] - head[block] * lost - rest
    return rest


@inline
def _above(market: Market, state: int, toll: float) -> tuple[float, float]:
    """The volume and the gain of the commodities that gain more than a toll."""
    volumes, volume, gain = onwards(market.volume, state * market.blocks), spread(0), spread(0)
    for block in range(market.blocks):
        taken = if_below(toll, market.rates[block], volumes[block], 0)
        volume, gain = volume + taken, gain + taken * market.rates[block]
    return total_of(volume) * 1.0, total_of(gain) * 1.0


@inline
def _fill(market: Market, state: int, load: Array, guess: float) -> float:
    """The continuous knapsack, with no sorting: the mean rate of the undecided is tried as the next toll."""
    flow, low, high, sure, sure_gain = load[FLOW], 0.0, NEVER, 0.0, 0.0
    wide, gain = _above(market, state, low)
    part, wide_gain = 1.0, gain
    for turn in range(_MOST_PASSES if wide > flow else 0):
        toll = (wide_gain - sure_gain) / (wide - sure)
        if min((toll - low) * (wide - flow), (high - toll) * (flow - sure)) < market.tolerance and turn:
            break
        if turn < 2 and market.blocks > 2 and guess > 0:
            toll = guess * (1.05 if turn == 0 else 1.3 if low > 0 else 0.9)
        volume, gain = _above(market, state, toll)
        if volume > flow:
            low, wide, wide_gain = toll, volume, gain
        else:
            high, sure, sure_gain = toll, volume, gain
    if wide > flow:
        part = (flow - sure) / (wide - sure)
    load[LOW_TOLL], load[HIGH_TOLL], load[PART], load[SURE], load[WIDE] = low, high, part, sure, wide
    return sure_gain + part * (wide_gain - sure_gain)


@inline
def _shift(market: Market, state: int, side: int, loss: float) -> tuple[int, float]:
    """Downstream less upstream, in knots above each node's least head: the whole part, and what is left."""
    up, down = market.node[side], market.node[side ^ 1]
    shift = (market.low[up] - market.low[down] - loss) / market.spacing[state]
    shift = min(max(shift, -market.last_knot[up]), market.last_knot[down])
    whole = math.floor(shift)
    return whole, shift - whole


@inline
def _paid(market: Market, side: int, knot: int, outflow: float) -> Lanes:
    """What a side pays at eight knots."""
    water = lanes_at(market.water_table, market.node[side] * TABLE + KNOTS + knot)
    return lanes_at(market.side_table, side * TABLE + KNOTS + knot) + water * outflow


@inline
def _at_knots(
    market: Market, side: int, knot: int, whole: int, left: float, flow: float
) -> tuple[Lanes, Lanes]:
    """What both sides pay with the upstream head at a knot, and with the downstream head at one."""
    up, down = _paid(market, side, knot, flow), _paid(market, side ^ 1, knot + whole, -flow)
    return (
        up + down * (1 - left) + _paid(market, side ^ 1, knot + whole + 1, -flow) * left,
        down + up * (1 - left) + _paid(market, side, knot - 1, flow) * left,
    )


@routine
def best_heads(market: Market, state: int, side: int, flow: float, loss: float) -> tuple[float, float]:
    """The heads that pay least, upstream and downstream, in knots."""
    whole, left = _shift(market, state, side, loss)
    least, places = spread(NEVER), spread(0)
    for first in range(0, KNOTS, WIDTH):
        one, other = _at_knots(market, side, first, whole, left, flow)
        paid, here = smaller(one, other), market.knots[first // WIDTH] - if_below(other, one, left, 0)
        least, places = smaller(paid, least), if_below(paid, least, here, places)
    place = largest_of(if_below(-largest_of(0 - least), least, -1, places)) * 1.0
    return place, place + whole + left


@routine
def cheapest_knot(market: Market, side: int) -> tuple[float, int]:
    """For a closed link, whose heads are free of each other."""
    table, best = onwards(market.side_table, side * TABLE + KNOTS), 0
    for knot in range(1, KNOTS):
        best = knot if table[knot] < table[best] else best
    return table[best] * 1.0, best


@routine
def weigh(
    market: Market, state: int, side: int, curve: Array, flow: float, guess: float, load: Array
) -> None:
    """Fill in the best load of an open link at a flow. `guess` is a toll that served before."""
    loss = loss_at(curve, flow)
    load[SIDE], load[FLOW], load[LOSS] = side, flow, loss
    whole, left = _shift(market, state, side, loss)
    least = spread(NEVER)
    for first in range(0, KNOTS, WIDTH):
        one, other = _at_knots(market, side, first, whole, left, flow)
        least = smaller(least, smaller(one, other))
    gain = flow * set_rates(market, state, side, loss) + _fill(market, state, load, guess)
    load[VALUE] = -largest_of(0 - least) - gain
