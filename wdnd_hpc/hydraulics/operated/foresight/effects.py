"""What each option does to the limits that are worst in one step: directly, and through the tanks' levels."""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import WIDTH, as_floats, below, lane, larger, magnitude, spread
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.hydraulics.insight import STAY, RungEffects
from wdnd_hpc.hydraulics.operated.day.duties import LEVEL_WEIGHT, flow_weight, lift_weight
from wdnd_hpc.hydraulics.operated.day.limits import flow_weight_of
from wdnd_hpc.hydraulics.operated.day.simulation import Simulation
from wdnd_hpc.hydraulics.operated.foresight.drift import Drift, add_rows, new_drift, rise_at
from wdnd_hpc.hydraulics.operated.foresight.options import (
    Options,
    direct_effects,
    new_options,
    option_slot,
    rung_of,
)
from wdnd_hpc.hydraulics.operated.foresight.probes import (
    Probes,
    clear,
    new_probes,
    probe_flow,
    probe_head,
    response_to_source,
    solve_probes,
)
from wdnd_hpc.hydraulics.operated.steady.layout import NONE

NEGLIGIBLE_EFFECT = 5e-4
"""Metres."""
NEGLIGIBLE_RESPONSE = 0.01
"""Of a limit to a tank's level."""


class Foresight(Struct):
    options: Options
    probes: Probes
    drift: Drift
    effect: Array
    """By option row, on one limit."""
    by_tank: Array
    """The responses of eight limits to each tank's head."""


def new_foresight(simulation: Simulation) -> Foresight:
    steady = simulation.steady
    return Foresight(
        options=new_options(steady),
        probes=new_probes(steady.graph),
        drift=new_drift(simulation),
        effect=lane_array(2 * steady.graph.row_count),
        by_tank=lane_array(simulation.tanks.count),
    )


@inline
def _node_of(simulation: Simulation, limit: int) -> tuple[int, float]:
    """The node of a limit on a head, and the slope of its miss."""
    ceilings = simulation.limits.head_rows * WIDTH
    return (limit, -1.0) if limit < ceilings else (limit - ceilings, 1.0)


@inline
def _pose_head(foresight: Foresight, simulation: Simulation, k: int, limit: int) -> None:
    graph, (node, slope) = simulation.steady.graph, _node_of(simulation, limit)
    while node >= graph.core_count:
        slot, node = graph.feed[node], graph.parent[node]
        if graph.chain_of[slot] != NONE:
            gradient = as_floats(foresight.options.gradient)[slot]
            probe_flow(foresight.probes, simulation.steady, k, graph.chain_of[slot], -slope * gradient)
    probe_head(foresight.probes, k, node, slope)


@inline
def _pose_duty(foresight: Foresight, simulation: Simulation, k: int, duty: int) -> None:
    steady, graph, tank_count = simulation.steady, simulation.steady.graph, simulation.tanks.count
    if duty < 2 * tank_count:
        as_floats(foresight.by_tank)[duty % tank_count * WIDTH + k] = -LEVEL_WEIGHT
        return
    is_lift, switch = divmod(duty - 2 * tank_count, graph.switch_count)
    chain = graph.first_switch + switch
    weight = lift_weight(steady, switch) if is_lift else flow_weight(steady, switch)
    probe_flow(foresight.probes, steady, k, chain, weight)


@routine
def _pose(foresight: Foresight, simulation: Simulation, k: int, limit: int) -> None:
    steady, limits = simulation.steady, simulation.limits
    slot = limit - limits.first_flow_row * WIDTH
    if slot < 0:
        _pose_head(foresight, simulation, k, limit)
    elif slot >= steady.pipes.slot_count:
        _pose_duty(foresight, simulation, k, slot - steady.pipes.slot_count)
    elif steady.graph.chain_of[slot] != NONE:
        weight = flow_weight_of(limits, steady.pipes, slot, steady.pipes.rung[slot])
        weight *= np.sign(as_floats(steady.pipe_flow)[slot])
        probe_flow(foresight.probes, steady, k, steady.graph.chain_of[slot], weight)


@routine
def _add_own_effects(foresight: Foresight, simulation: Simulation, effects: RungEffects, limit: int) -> None:
    """Those of the pipes between the core and a junction, or of a pipe on its own speed."""
    steady, limits, effect = simulation.steady, simulation.limits, as_floats(foresight.effect)
    slot = limit - limits.first_flow_row * WIDTH
    for direction in range(STAY):
        if slot < 0:
            node, slope = _node_of(simulation, limit)
            while node >= steady.graph.core_count:
                place, node = option_slot(steady.graph.feed[node], direction), steady.graph.parent[node]
                effect[place] -= slope * as_floats(foresight.options.extra_loss)[place]
        elif slot < steady.pipes.slot_count:
            place, pipes = option_slot(slot, direction), steady.pipes
            old = abs(as_floats(steady.pipe_flow)[slot]) * flow_weight_of(
                limits, pipes, slot, pipes.rung[slot]
            )
            weight = flow_weight_of(limits, pipes, slot, rung_of(steady, effects, slot, direction))
            effect[place] = as_floats(foresight.options.flow)[place] * weight - old


@inline
def _column(effects: RungEffects, places: Array, block: int, decision: int) -> int:
    """The place of a decision's effects on a block of limits, which is made when it is first asked for."""
    known = block * effects.pipe_count + decision
    if places[known] == NONE:
        place = places[known] = effects.column_count[decision] * effects.pipe_count + decision
        effects.column_count[decision] += 1
        effects.column_block[place] = block
        effects.column[2 * place] = effects.column[2 * place + 1] = spread(0)
    return places[known]


@routine
def _report(
    foresight: Foresight, simulation: Simulation, effects: RungEffects, places: Array, watched: int
) -> None:
    pipes, column = simulation.steady.pipes, as_floats(effects.column)
    for row in range(simulation.steady.graph.row_count):
        down, up = foresight.effect[2 * row], foresight.effect[2 * row + 1]
        lanes, k = below(NEGLIGIBLE_EFFECT, larger(magnitude(down), magnitude(up))), 0
        while lanes >> k:
            if lanes >> k & 1 and pipes.decision[row * WIDTH + k] != NONE:
                at = 2 * WIDTH * _column(effects, places, watched // WIDTH, pipes.decision[row * WIDTH + k])
                column[at + watched % WIDTH] += lane(down, k)
                column[at + WIDTH + watched % WIDTH] += lane(up, k)
            k += 1


@routine
def answer(
    foresight: Foresight,
    simulation: Simulation,
    effects: RungEffects,
    places: Array,
    page: int,
    watched: Array,
    count: int,
) -> None:
    """For up to eight of the watched limits, in the step that has been linearised."""
    steady, tanks, probes, drift = simulation.steady, simulation.tanks, foresight.probes, foresight.drift
    clear(probes, steady.graph)
    for tank in range(tanks.count):
        foresight.by_tank[tank] = spread(0)
    for k in range(count):
        _pose(foresight, simulation, k, effects.limit[watched[k]])
    solve_probes(probes, steady)
    for tank in range(tanks.count):
        foresight.by_tank[tank] += response_to_source(probes, steady.graph, tanks.node[tank])
    for k in range(count):
        direct_effects(foresight.options, steady, probes.influence, k, foresight.effect)
        for option in range(drift.row_count, 2 * steady.graph.row_count):
            foresight.effect[option] = spread(0)
        _add_own_effects(foresight, simulation, effects, effects.limit[watched[k]])
        for tank in range(tanks.count):
            response = lane(foresight.by_tank[tank], k)
            if abs(response) > NEGLIGIBLE_RESPONSE:
                volume = onwards(drift.volume, tank * drift.row_count)
                add_rows(
                    foresight.effect, volume, response * rise_at(simulation, page, tank), drift.row_count
                )
        _report(foresight, simulation, effects, places, watched[k])
