"""Annealing on the linear model, where a move costs a few nanoseconds.

A move is taken if  rise in cost + rise in penalty ≤ temperature × an exponential random number.
Most moves switch up to four pipes that bear on one limit, so that savings and repairs can pay for each other.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel, routine
from wdnd_hpc.compiled.lanes import as_floats, larger, spread, total_of
from wdnd_hpc.compiled.random import exponential, index_below
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.hydraulics.insight import STAY
from wdnd_hpc.model import Design
from wdnd_hpc.search.anneal.linear_model import MOST_RELEVANT, LinearModel

MOST_SWITCHES = 4
LONE_EVERY = 8
"""One move in so many switches any one pipe."""


class Switches(Struct):
    pipe: Array
    choice: Array
    stream: Array


def new_switches(stream: Array) -> Switches:
    pipe, choice = np.zeros((2, MOST_SWITCHES), dtype=np.int64)
    return Switches(pipe, choice, stream)


@routine
def _switch(model: LinearModel, pipe: int, new: int) -> float:
    """Change a pipe's choice, and return the rise in penalty."""
    effects, old, rise = model.effects, model.choice[pipe], spread(0)
    for k in range(effects.column_count[pipe]):
        place = k * effects.pipe_count + pipe
        block = effects.column_block[place]
        before = after = effects.miss[block]
        if old != STAY:
            after -= effects.column[2 * place + old]
        if new != STAY:
            after += effects.column[2 * place + new]
        effects.miss[block] = after
        rise += model.weight[block] * (larger(after, 0) - larger(before, 0))
    model.choice[pipe] = new
    return total_of(rise)


@inline
def _toggle(model: LinearModel, switches: Switches, count: int, option: int, caution: float) -> float:
    """Propose to take an option, or to give it up if it is taken. Returns the rise in cost."""
    pipe = switches.pipe[count] = option // 3
    old = model.choice[pipe]
    new = switches.choice[count] = STAY if option == 3 * pipe + old else option - 3 * pipe
    before, after = model.price[3 * pipe + old], model.price[3 * pipe + new]
    return after - before + caution * (abs(after) - abs(before))


@inline
def _draw_around_limit(
    model: LinearModel, switches: Switches, limit: int, wanted: int, caution: float
) -> tuple[int, float, float]:
    """Returns the number of switches, their rise in cost, and the rise in this limit's penalty."""
    count, rise = 0, 0.0
    before = after = float(as_floats(model.effects.miss)[limit])
    for _ in range(wanted):
        place = limit * MOST_RELEVANT + index_below(switches.stream, model.relevant_count[limit])
        option = model.relevant[place]
        is_new = model.effects.is_open[option]
        for k in range(count):
            is_new &= switches.pipe[k] != option // 3
        if is_new:
            rise += _toggle(model, switches, count, option, caution)
            after += model.relevant_effect[3 * place + switches.choice[count]]
            after -= model.relevant_effect[3 * place + model.choice[option // 3]]
            count += 1
    return count, rise, as_floats(model.weight)[limit] * (max(after, 0.0) - max(before, 0.0))


@kernel
def anneal_model(
    model: LinearModel,
    switches: Switches,
    design: Design,
    limit_count: int,
    move_count: int,
    temperature: float,
    caution: float,
) -> None:
    """Try so many moves, then apply the choices to the design.

    A change is surcharged by `caution` times its price, which keeps the design near where the model holds.
    """
    stream = switches.stream
    for move in range(move_count):
        limit = index_below(stream, limit_count)
        if move % LONE_EVERY and limit_count and model.relevant_count[limit]:
            count, rise, penalty = _draw_around_limit(
                model, switches, limit, 1 + move % MOST_SWITCHES, caution
            )
        else:
            option = 3 * index_below(stream, model.effects.pipe_count) + index_below(stream, STAY)
            count, rise, penalty = (
                model.effects.is_open[option],
                _toggle(model, switches, 0, option, caution),
                0.0,
            )
        if not count or rise + penalty > 12 * temperature:
            continue
        threshold = temperature * exponential(stream)
        if rise + penalty > threshold:
            continue
        for k in range(count):
            old = model.choice[switches.pipe[k]]
            rise += _switch(model, switches.pipe[k], switches.choice[k])
            switches.choice[k] = old
        if rise > threshold:
            for k in range(count):
                _switch(model, switches.pipe[k], switches.choice[k])
    for pipe in range(model.effects.pipe_count):
        design[pipe] = model.effects.target[3 * pipe + model.choice[pipe]]
