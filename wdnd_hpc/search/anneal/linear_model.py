"""A linear model of the standing design: what each pipe, a size down or up, does to each watched limit."""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel
from wdnd_hpc.compiled.lanes import WIDTH, Lanes, below, choose, lane, magnitude, smaller
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.hydraulics.native.decision import speed_miss
from wdnd_hpc.hydraulics.native.head_loss import INVERSE_AREA, coefficients, typical_resistance
from wdnd_hpc.hydraulics.native.sensitivity import Sensitivity, linearise, new_sensitivity, response
from wdnd_hpc.hydraulics.native.solver import Solver
from wdnd_hpc.model import Problem
from wdnd_hpc.search.anneal.ladder import DOWN, STAY, UP, ladder
from wdnd_hpc.search.anneal.watchlist import Watchlist

NEGLIGIBLE_EFFECT = 2e-4
"""Metres. A pipe whose whole head loss matters less to a block of limits is left out of it."""
RELEVANT = 0.3
"""An option bears on a limit if its effect there is priced at this share of its own cost, or more."""
MOST_RELEVANT = 256
BLAME = 2.0
BAN_STEPS = 10
"""A reduction is banned for so long once its unforeseen harm is priced at BLAME times its saving."""


class LinearModel(Struct):
    """An option is a sized pipe's number times three, plus DOWN, UP or STAY."""

    pipe_count: int
    type_count: int
    ladder: Array
    cost: Array
    resistance: Array
    sensitivity: Sensitivity
    peak_flow: Array
    limit: Array
    period: Array
    miss: Array
    weight: Array
    surprise: Array
    """The watchlist's arrays, the last three as lanes."""
    price: Array
    is_open: Array
    """By option: its cost over staying, and whether it may be taken."""
    column_count: Array
    column_block: Array
    column: Array
    """At k * pipe_count + pipe: the effects of DOWN and UP on the k-th block of limits that it reaches."""
    relevant_count: Array
    relevant: Array
    relevant_effect: Array
    """By limit: the options that bear on it, and the effects on it of their pipes' three options."""
    choice: Array
    """By pipe: DOWN, UP or STAY."""
    banned_for: Array
    is_watched: Array


def new_linear_model(problem: Problem, solver: Solver, watchlist: Watchlist) -> LinearModel:
    pipes, blocks, limits = len(problem.sized), watchlist.block_count, len(watchlist.limit)
    return LinearModel(
        pipe_count=pipes,
        type_count=len(problem.catalogue),
        ladder=ladder(problem.catalogue),
        cost=problem.pipe_costs,
        resistance=typical_resistance(problem)[problem.sized],
        sensitivity=new_sensitivity(solver),
        peak_flow=watchlist.survey.peak_flow,
        limit=watchlist.limit,
        period=watchlist.period,
        miss=watchlist.lanes[0],
        weight=watchlist.lanes[1],
        surprise=watchlist.lanes[2],
        price=np.zeros((pipes, 3)),
        is_open=np.zeros((pipes, 3), dtype=np.bool_),
        column_count=np.zeros(pipes, dtype=np.int32),
        column_block=np.zeros((blocks, pipes), dtype=np.int32),
        column=lane_array(blocks, pipes, 2),
        relevant_count=np.zeros(limits, dtype=np.int32),
        relevant=np.zeros((limits, MOST_RELEVANT), dtype=np.int32),
        relevant_effect=np.zeros((limits, MOST_RELEVANT, 3), dtype=np.float32),
        choice=np.full(pipes, STAY, dtype=np.int8),
        banned_for=np.zeros(pipes, dtype=np.int8),
        is_watched=np.zeros(solver.newton.graph.pipe_count, dtype=np.bool_),
    )


@inline
def _effect(
    model: LinearModel, solver: Solver, sheet: Array, block: int, sized: int, direction: int
) -> Lanes:
    """An option's effect on a block of limits. The first block also settles its price, and if it is open."""
    newton, pipe, old = solver.newton, solver.pipe_of[sized], solver.design[sized]
    new, row = model.ladder[3 * old + direction], sized * model.type_count
    ratio = model.resistance[row + new] / model.resistance[row + old]
    extra_loss, flow_kept = response(model.sensitivity.share[pipe], ratio)
    effect = model.sensitivity.influence[pipe] * sheet[newton.graph.pipe_count + pipe] * extra_loss
    if block == 0 or model.is_watched[pipe]:
        inverse_area = coefficients(newton.pipes, pipe, new)[INVERSE_AREA]
        for k in range(WIDTH):
            if model.limit[block * WIDTH + k] == 2 * newton.graph.node_count + pipe:
                own = speed_miss(newton, magnitude(sheet[pipe]) * flow_kept * inverse_area)
                effect = choose(1 << k, own - model.miss[block], effect)
        too_fast = lane(speed_miss(newton, flow_kept * (model.peak_flow[pipe] * inverse_area)), 0) > 0
        model.price[3 * sized + direction] = model.cost[row + new] - model.cost[row + old]
        model.is_open[3 * sized + direction] = new != old and (model.is_watched[pipe] or not too_fast)
    return effect


@inline
def _list_if_relevant(model: LinearModel, block: int, option: int, column: Array) -> None:
    priced = magnitude(column[option % 3]) * model.weight[block]
    lanes, k = below(RELEVANT * abs(model.price[option]), priced) * model.is_open[option], 0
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
def _add_column(model: LinearModel, solver: Solver, sheet: Array, block: int, sized: int) -> None:
    place = model.column_count[sized] * model.pipe_count + sized
    model.column_count[sized] += 1
    model.column_block[place], column = block, onwards(model.column, 2 * place)
    for direction in range(STAY):
        column[direction] = _effect(model, solver, sheet, block, sized, direction)
    for direction in range(STAY):
        _list_if_relevant(model, block, 3 * sized + direction, column)
    # A bypass with no flow looks free in the linear model, which would make the same mistake for ever.
    if model.choice[sized] == DOWN:
        harm = smaller(model.surprise[block], 0 - column[UP]) * model.weight[block]
        if below(BLAME * abs(model.price[3 * sized + UP]), harm):
            model.banned_for[sized] = BAN_STEPS


@kernel
def build_model(model: LinearModel, solver: Solver, limit_count: int) -> None:
    """Linearise at the engine's standing design. `choice` must still hold the choices that led there."""
    graph = solver.newton.graph
    for pipe in range(graph.pipe_count):
        model.is_watched[pipe] = False
    for k in range(limit_count):
        model.relevant_count[k] = 0
        if model.limit[k] >= 2 * graph.node_count:
            model.is_watched[model.limit[k] - 2 * graph.node_count] = True
    for sized in range(model.pipe_count):
        model.column_count[sized] = 0
    for block in range(max(1, (limit_count + WIDTH - 1) // WIDTH)):
        first = block * WIDTH
        sheet = linearise(
            model.sensitivity, solver, onwards(model.limit, first), onwards(model.period, first)
        )
        for sized in range(model.pipe_count):
            pipe = solver.pipe_of[sized]
            reach = magnitude(model.sensitivity.influence[pipe] * sheet[graph.pipe_count + pipe])
            if block == 0 or model.is_watched[pipe] or below(NEGLIGIBLE_EFFECT, reach):
                _add_column(model, solver, sheet, block, sized)
    for sized in range(model.pipe_count):
        model.choice[sized] = STAY
        if model.banned_for[sized]:
            model.banned_for[sized] -= 1
            model.is_open[3 * sized + DOWN] = False
