"""What each pipe, a rung down or up, would do to its own head loss and speed in one step.

It adds less loss than it would at its old flow, because some water goes round it. That follows from its share
of the resistance of all ways round, as in the plain engine's `sensitivity`:

    share = gradient × p (1 - p R),    with p its chain's conductance, and R the resistance between its ends
"""

import math

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import WIDTH, as_floats, lane, larger, magnitude, smaller, spread
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.hydraulics.insight import STAY, RungEffects
from wdnd_hpc.hydraulics.native.sensitivity import response
from wdnd_hpc.hydraulics.operated.steady.devices import figures_of
from wdnd_hpc.hydraulics.operated.steady.friction import (
    COEFFICIENTS,
    put_rung,
    resistance,
    row_of,
)
from wdnd_hpc.hydraulics.operated.steady.layout import NONE, slot_of_switch
from wdnd_hpc.hydraulics.operated.steady.matrix import invert
from wdnd_hpc.hydraulics.operated.steady.newton import assemble, spread_heads, weigh
from wdnd_hpc.hydraulics.operated.steady.state import Steady, fall_along
from wdnd_hpc.hydraulics.operated.steady.switches import BY_DESIGN, FACTOR, FITTED_PUMP, POWER, USUAL_FLOW

LEAST_GRADIENT = 0.01
"""Higher than the solver's, since influences are differences in float32."""
_TINY = 1e-20


class Options(Struct):
    """An *option row* is numbered 2 × row + direction."""

    coefficients: Array
    extra_loss: Array
    flow: Array
    top_flow: Array
    """By option row. The top flow is over all the steps so far."""
    gradient: Array
    """By slot."""
    way_round: Array
    """By chain: p (1 - p R)."""
    inverse_diagonal: Array
    inverse_entries: Array


def new_options(steady: Steady) -> Options:
    rows, matrix = steady.graph.row_count, steady.matrix
    return Options(
        coefficients=lane_array(2 * rows, COEFFICIENTS),
        extra_loss=lane_array(2 * rows),
        flow=lane_array(2 * rows),
        top_flow=lane_array(2 * rows),
        gradient=lane_array(rows),
        way_round=lane_array(steady.graph.block_count),
        inverse_diagonal=np.zeros(matrix.size),
        inverse_entries=np.zeros(matrix.entry_count + 1),
    )


@inline
def option_slot(slot: int, direction: int) -> int:
    """Where a slot's option lies among the floats of the option rows."""
    return (slot // WIDTH * 2 + direction) * WIDTH + slot % WIDTH


@inline
def rung_of(steady: Steady, effects: RungEffects, slot: int, direction: int) -> int:
    decision = steady.pipes.decision[slot]
    return steady.pipes.rung[slot] if decision == NONE else effects.target[3 * decision + direction]


@routine
def list_options(options: Options, steady: Steady, effects: RungEffects) -> None:
    pipes = steady.pipes
    for slot in range(pipes.slot_count):
        for direction in range(STAY):
            rung, place = rung_of(steady, effects, slot, direction), option_slot(slot, direction)
            put_rung(pipes, options.coefficients, place, slot, rung)
            as_floats(options.top_flow)[place] = 0


@inline
def _resistance_between(options: Options, steady: Steady, chain: int) -> float:
    start, end, own = steady.graph.start[chain], steady.graph.end[chain], options.inverse_diagonal
    if start == end:
        return 0.0
    return own[start] + own[end] - 2 * options.inverse_entries[steady.graph.entry[chain]]


@inline
def _find_ways_round(options: Options, steady: Steady) -> None:
    invert(steady.matrix, options.inverse_diagonal, options.inverse_entries)
    for chain in range(steady.graph.chain_count):
        conductance = as_floats(steady.conductance)[chain]
        share = max(1 - conductance * _resistance_between(options, steady, chain), 0.0)
        as_floats(options.way_round)[chain] = conductance * share


@routine
def _weigh_rows(options: Options, steady: Steady, block: int, last_row: int) -> None:
    pipes = steady.pipes
    way_round = options.way_round[block] if block < steady.graph.block_count else spread(0)
    for row in range(steady.graph.first_row[block], last_row):
        flow = steady.pipe_flow[row]
        old, options.gradient[row] = resistance(pipes, row_of(pipes.fitted, row), flow)
        share = smaller(options.gradient[row] * way_round, 1)
        for option in range(2 * row, 2 * row + STAY):
            own = onwards(options.coefficients, option * COEFFICIENTS)
            extra, kept = response(share, (resistance(pipes, own, flow)[0] + _TINY) / (old + _TINY))
            options.extra_loss[option] = extra * steady.pipe_loss[row]
            options.flow[option] = kept * magnitude(flow)


@routine
def note_top_flows(options: Options, steady: Steady) -> None:
    for option in range(2 * steady.graph.row_count):
        options.top_flow[option] = larger(options.flow[option], options.top_flow[option])


@inline
def _weigh_building(options: Options, steady: Steady, slot: int) -> None:
    """A pipe that is built carries the q at which  fall = R q + loss(q).  That is like a gain of q / p."""
    chain, pipes = steady.graph.chain_of[slot], steady.pipes
    fall, between = fall_along(steady, chain), _resistance_between(options, steady, chain)
    for direction in range(STAY):
        place = option_slot(slot, direction)
        own, flow = row_of(options.coefficients, place // WIDTH), 0.01
        for _ in range(8):
            per_flow = lane(resistance(pipes, own, spread(flow))[0], slot % WIDTH)
            flow = math.sqrt(flow * abs(fall) / (between + per_flow))
        as_floats(options.extra_loss)[place] = (
            -math.copysign(flow, fall) / as_floats(steady.conductance)[chain]
        )
        as_floats(options.flow)[place] = flow


@inline
def _steepen_pumps(steady: Steady) -> None:
    """A pump on the flat start of its curve would hide that anything can lower the lift."""
    for switch in range(steady.graph.switch_count):
        if steady.switches.kind[switch] == FITTED_PUMP:
            own, chain = figures_of(steady.switches, switch), steady.graph.first_switch + switch
            chord = own[FACTOR] * own[USUAL_FLOW] ** (own[POWER] - 1) * steady.switches.setting[switch]
            as_floats(steady.conductance)[chain] = min(
                as_floats(steady.conductance)[chain], 2 / (chord + _TINY)
            )


@routine
def linearise(options: Options, steady: Steady) -> None:
    """At the step whose flows and switches `steady` holds. It leaves that step's matrix factorised."""
    graph = steady.graph
    weigh(steady, LEAST_GRADIENT)
    _steepen_pumps(steady)
    spread_heads(steady)
    assemble(steady)
    _find_ways_round(options, steady)
    for block in range(graph.block_count + 1):
        _weigh_rows(
            options,
            steady,
            block,
            graph.first_row[block + 1] if block < graph.block_count else graph.row_count,
        )
    for switch in range(graph.switch_count):
        slot = slot_of_switch(graph, switch)
        if steady.switches.is_shut[switch] == BY_DESIGN:
            _weigh_building(options, steady, slot)


@routine
def direct_effects(options: Options, steady: Steady, influence: Array, k: int, effect: Array) -> None:
    """By option row, the effect on probe k of the extra loss in each chain. Dead ends are left out."""
    graph, by_chain = steady.graph, options.way_round  # no longer needed as such
    for chain in range(graph.chain_count):
        as_floats(by_chain)[chain] = as_floats(influence)[chain * WIDTH + k]
    for block in range(graph.block_count):
        for option in range(2 * graph.first_row[block], 2 * graph.first_row[block + 1]):
            effect[option] = by_chain[block] * options.extra_loss[option]
