"""A linear model of the standing design, from the engine's `RungEffects`. Annealing on it minimises

    Σ price[option taken] + Σ weight[limit] × max(0, miss[limit] + Σ effect[option taken, limit])

To aim its moves, it lists the options that bear on each limit.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel
from wdnd_hpc.compiled.lanes import WIDTH, below, lane, magnitude, smaller
from wdnd_hpc.compiled.struct import Array, Struct, onwards
from wdnd_hpc.hydraulics.insight import DOWN, STAY, UP, RungEffects, new_rung_effects
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.search.anneal.watchlist import Watchlist

RELEVANT = 0.3
"""An option bears on a limit if its effect there is priced at this share of its own cost, or more."""
MOST_RELEVANT = 256
BLAME = 2.0
BAN_STEPS = 10
"""A reduction is banned for so long once its unforeseen harm is priced at BLAME times its saving."""


class LinearModel(Struct):
    effects: RungEffects
    type_count: int
    cost: Array
    weight: Array
    surprise: Array
    """The watchlist's, as lanes."""
    price: Array
    """By option: its cost over staying."""
    relevant_count: Array
    relevant: Array
    relevant_effect: Array
    """By limit: the options that bear on it, and the effects on it of their pipes' three options."""
    choice: Array
    """By pipe: DOWN, UP or STAY."""
    banned_for: Array


def new_linear_model(problem: Problem, watchlist: Watchlist) -> LinearModel:
    pipes, limits, (miss, weight, surprise) = len(problem.sized), len(watchlist.limit), watchlist.lanes
    return LinearModel(
        effects=new_rung_effects(pipes, watchlist.limit, watchlist.period, miss),
        type_count=problem.pipe_costs.shape[1],
        cost=problem.pipe_costs,
        weight=weight,
        surprise=surprise,
        price=np.zeros((pipes, 3)),
        relevant_count=np.zeros(limits, dtype=np.int32),
        relevant=np.zeros((limits, MOST_RELEVANT), dtype=np.int32),
        relevant_effect=np.zeros((limits, MOST_RELEVANT, 3), dtype=np.float32),
        choice=np.full(pipes, STAY, dtype=np.int8),
        banned_for=np.zeros(pipes, dtype=np.int8),
    )


@inline
def _list_if_relevant(model: LinearModel, block: int, option: int, column: Array) -> None:
    priced = magnitude(column[option % 3]) * model.weight[block]
    lanes, k = below(RELEVANT * abs(model.price[option]), priced) * model.effects.is_open[option], 0
    while lanes >> k:
        limit = block * WIDTH + k
        if lanes >> k & 1 and model.relevant_count[limit] < MOST_RELEVANT:
            place = limit * MOST_RELEVANT + model.relevant_count[limit]
            model.relevant[place] = option
            model.relevant_effect[3 * place + DOWN] = lane(column[DOWN], k)
            model.relevant_effect[3 * place + UP] = lane(column[UP], k)
            model.relevant_count[limit] += 1
        k += 1


@inline
def _take_in(model: LinearModel, pipe: int, place: int) -> None:
    block, column = model.effects.column_block[place], onwards(model.effects.column, 2 * place)
    for direction in range(STAY):
        _list_if_relevant(model, block, 3 * pipe + direction, column)
    # A bypass with no flow looks free in the linear model, which would make the same mistake for ever.
    if model.choice[pipe] == DOWN:
        harm = smaller(model.surprise[block], 0 - column[UP]) * model.weight[block]
        if below(BLAME * abs(model.price[3 * pipe + UP]), harm):
            model.banned_for[pipe] = BAN_STEPS


@kernel
def build_model(model: LinearModel, design: Design, limit_count: int) -> None:
    """Take in the effects at a design. `choice` must still hold the choices that led there."""
    effects = model.effects
    for limit in range(limit_count):
        model.relevant_count[limit] = 0
    for pipe in range(effects.pipe_count):
        cost, old = onwards(model.cost, pipe * model.type_count), design[pipe]
        for direction in range(STAY):
            model.price[3 * pipe + direction] = cost[effects.target[3 * pipe + direction]] - cost[old]
        for k in range(effects.column_count[pipe]):
            _take_in(model, pipe, k * effects.pipe_count + pipe)
        model.choice[pipe] = STAY
        if model.banned_for[pipe]:
            model.banned_for[pipe] -= 1
            effects.is_open[3 * pipe + DOWN] = False
