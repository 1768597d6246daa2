"""What each pipe, a rung down or up, does to each watched limit.

    change of miss = influence × loss × extra_loss(share, new resistance / old resistance)

with the influences and shares of `sensitivity`. A pipe's own speed limit changes with its flow and bore.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel
from wdnd_hpc.compiled.lanes import WIDTH, Lanes, below, choose, lane, magnitude
from wdnd_hpc.compiled.struct import Array, Struct, onwards
from wdnd_hpc.hydraulics.head_loss import INVERSE_AREA, coefficients, typical_resistance
from wdnd_hpc.hydraulics.insight import STAY, RungEffects
from wdnd_hpc.hydraulics.native.decision import speed_miss
from wdnd_hpc.hydraulics.native.sensitivity import Sensitivity, linearise, new_sensitivity, response
from wdnd_hpc.hydraulics.native.solver import Solver, use_gauge
from wdnd_hpc.model import Floats, Problem

NEGLIGIBLE_EFFECT = 2e-4
"""Metres. A pipe whose whole head loss matters less to a block of limits is left out of it."""


class Forecast(Struct):
    sensitivity: Sensitivity
    resistance: Array
    """(sized pipes, types)."""
    peak_flow: Array
    is_watched: Array
    """Both by pipe. A pipe is watched if its speed is."""


def new_forecast(problem: Problem, solver: Solver, peak_flow: Floats) -> Forecast:
    resistance = typical_resistance(problem)[problem.sized]
    return Forecast(new_sensitivity(solver), resistance, peak_flow, np.zeros(len(peak_flow), dtype=np.bool_))


@inline
def _effect(
    forecast: Forecast,
    solver: Solver,
    effects: RungEffects,
    sheet: Array,
    block: int,
    sized: int,
    direction: int,
) -> Lanes:
    """An option's effect on a block of limits. The first block also settles whether it is open."""
    newton, pipe, old = solver.newton, solver.pipe_of[sized], solver.design[sized]
    new, row = effects.target[3 * sized + direction], sized * newton.pipes.type_count
    ratio = forecast.resistance[row + new] / forecast.resistance[row + old]
    extra_loss, flow_kept = response(forecast.sensitivity.share[pipe], ratio)
    effect = forecast.sensitivity.influence[pipe] * sheet[newton.graph.pipe_count + pipe] * extra_loss
    if block == 0 or forecast.is_watched[pipe]:
        inverse_area = coefficients(newton.pipes, pipe, new)[INVERSE_AREA]
        for k in range(WIDTH):
            if effects.limit[block * WIDTH + k] == 2 * newton.graph.node_count + pipe:
                own = speed_miss(newton, magnitude(sheet[pipe]) * flow_kept * inverse_area)
                effect = choose(1 << k, own - effects.miss[block], effect)
        too_fast = lane(speed_miss(newton, flow_kept * (forecast.peak_flow[pipe] * inverse_area)), 0) > 0
        effects.is_open[3 * sized + direction] = new != old and (forecast.is_watched[pipe] or not too_fast)
    return effect


@inline
def _mark_watched(forecast: Forecast, solver: Solver, effects: RungEffects, limit_count: int) -> None:
    graph = solver.newton.graph
    for pipe in range(graph.pipe_count):
        forecast.is_watched[pipe] = False
    for k in range(limit_count):
        if effects.limit[k] >= 2 * graph.node_count:
            forecast.is_watched[effects.limit[k] - 2 * graph.node_count] = True


@kernel
def foresee(forecast: Forecast, solver: Solver, effects: RungEffects, limit_count: int) -> None:
    use_gauge(solver, 0)  # any case that has a speed limit has the day's
    _mark_watched(forecast, solver, effects, limit_count)
    for sized in range(effects.pipe_count):
        effects.column_count[sized] = 0
    for block in range(max(1, (limit_count + WIDTH - 1) // WIDTH)):
        limits, periods = onwards(effects.limit, block * WIDTH), onwards(effects.period, block * WIDTH)
        sheet = linearise(forecast.sensitivity, solver, limits, periods)
        for sized in range(effects.pipe_count):
            pipe = solver.pipe_of[sized]
            reach = forecast.sensitivity.influence[pipe] * sheet[solver.newton.graph.pipe_count + pipe]
            if block == 0 or forecast.is_watched[pipe] or below(NEGLIGIBLE_EFFECT, magnitude(reach)):
                place = effects.column_count[sized] * effects.pipe_count + sized
                effects.column_count[sized] += 1
                effects.column_block[place] = block
                for direction in range(STAY):
                    effect = _effect(forecast, solver, effects, sheet, block, sized, direction)
                    effects.column[2 * place + direction] = effect
