"""Newton's method on the heads of the core (Todini and Pilati's gradient method, in corrections).

    error = loss(q) - (H[start] - H[end]),    q ← q + conductance × (x[start] - x[end] - error),    H ← H + x

with the x that balances the flows at every node. A PRV or PSV that regulates holds the head on one side, and
passes whatever flow balances that node. Its other side learns of that flow one step later.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import as_floats, larger, spread
from wdnd_hpc.compiled.struct import onwards
from wdnd_hpc.hydraulics.head_loss import CLOSED_RESISTANCE
from wdnd_hpc.hydraulics.operated.steady.devices import LEAST_FLOW, device_loss, figures_of, regulates
from wdnd_hpc.hydraulics.operated.steady.friction import resistance, row_of
from wdnd_hpc.hydraulics.operated.steady.matrix import HELD, factorise, substitute_back
from wdnd_hpc.hydraulics.operated.steady.state import Steady, fall_along, surplus, valve_sides
from wdnd_hpc.hydraulics.operated.steady.statuses import check_links, check_regulators, set_status
from wdnd_hpc.hydraulics.operated.steady.switches import (
    BASE,
    CHECK_VALVE,
    CLOSED,
    POWERED_PUMP,
    PRV,
    STUCK_OPEN,
)

LEAST_GRADIENT = 1e-4
HEAD_ERROR, RELATIVE_ERROR = 1e-4, 1e-6
"""A chain's loss may be out by so many metres, and by this share of itself, which is float32's noise."""
FLOW_ERROR, RELATIVE_FLOW_ERROR = 2e-8, 2e-6
"""Likewise, the flow of a regulating valve."""
NO_CONDUCTANCE, RUNAWAY_HEAD = 1e-22, 1e9
"""Of a regulating valve; and what a zone's heads then do if the valve alone feeds it."""
MOST_STEPS = 60
LAST_EARLY_CHECK = 10


@inline
def _pipe_losses(steady: Steady, least_gradient: float) -> None:
    graph, pipes = steady.graph, steady.pipes
    offset = onwards(steady.loads.offset, steady.load[0] * graph.row_count)
    for block in range(graph.block_count):
        loss, gradient = spread(0), spread(0)
        for row in range(graph.first_row[block], graph.first_row[block + 1]):
            flow = steady.pipe_flow[row] = steady.chain_flow[block] + offset[row] + steady.flow_left[block]
            per_flow, slope = resistance(pipes, row_of(pipes.fitted, row), flow)
            steady.pipe_loss[row] = per_flow * flow
            loss, gradient = loss + per_flow * flow, gradient + slope
        steady.chain_loss[block], steady.conductance[block] = loss, 1 / larger(gradient, least_gradient)


@inline
def _switch_losses(steady: Steady, least_gradient: float) -> None:
    switches, loss, conductance = steady.switches, as_floats(steady.chain_loss), as_floats(steady.conductance)
    for switch in range(steady.graph.switch_count):
        chain = steady.graph.first_switch + switch
        if switches.status[switch] <= CLOSED:
            loss[chain], conductance[chain] = CLOSED_RESISTANCE * steady.flow[chain], 1 / CLOSED_RESISTANCE
        elif regulates(switches, switch):
            loss[chain], conductance[chain] = fall_along(steady, chain), NO_CONDUCTANCE
        elif switches.kind[switch] > CHECK_VALVE:
            loss[chain], gradient = device_loss(switches, switch, steady.flow[chain])
            conductance[chain] = 1 / max(gradient, least_gradient)


@routine
def weigh(steady: Steady, least_gradient: float) -> bool:
    """Work out each chain's loss, conductance and error. Whether all the errors are small."""
    for chain in range(steady.graph.chain_count):
        rounded = as_floats(steady.chain_flow)[chain] = np.float32(steady.flow[chain])
        as_floats(steady.flow_left)[chain] = steady.flow[chain] - rounded
    _pipe_losses(steady, least_gradient)
    _switch_losses(steady, least_gradient)
    are_small = True
    for chain in range(steady.graph.chain_count):
        loss = as_floats(steady.chain_loss)[chain]
        error = steady.error[chain] = loss - fall_along(steady, chain)
        are_small &= abs(error) <= HEAD_ERROR + RELATIVE_ERROR * abs(loss)
    return are_small


@routine
def assemble(steady: Steady) -> None:
    """Set up and factorise the equations for the corrections."""
    graph, matrix, switches = steady.graph, steady.matrix, steady.switches
    demand = onwards(steady.loads.demand, steady.load[0] * graph.core_count)
    for node in range(graph.core_count):
        matrix.ground[node], matrix.right[node] = steady.ground[node], -demand[node]
    for k in range(switches.regulator_count):
        if regulates(switches, switches.regulator[k]):
            matrix.ground[valve_sides(steady, switches.regulator[k])[0]] = HELD
    for entry in range(matrix.entry_count + 1):
        matrix.weight[entry] = 0
    for chain in range(graph.chain_count):
        conductance = as_floats(steady.conductance)[chain]
        flow = steady.flow[chain] - conductance * steady.error[chain]
        matrix.weight[graph.entry[chain]] += conductance
        matrix.right[graph.start[chain]] -= flow
        matrix.right[graph.end[chain]] += flow
    factorise(matrix)


@routine
def _regulate(steady: Steady) -> bool:
    """Give the regulating valves their heads and flows. Whether they had them already."""
    switches, had_them = steady.switches, True
    for k in range(switches.regulator_count):
        switch = switches.regulator[k]
        if regulates(switches, switch):
            held, chain = valve_sides(steady, switch)[0], steady.graph.first_switch + switch
            target, spare = (
                figures_of(switches, switch)[BASE] + switches.setting[switch],
                surplus(steady, held),
            )
            had_them &= abs(spare) <= FLOW_ERROR + RELATIVE_FLOW_ERROR * abs(steady.flow[chain])
            steady.flow[chain] += -spare if switches.kind[switch] == PRV else spare
            steady.head[held] = target
    return had_them


@inline
def _free_stuck_valve(steady: Steady) -> bool:
    switches = steady.switches
    for k in range(switches.regulator_count):
        switch = switches.regulator[k]
        if (
            regulates(switches, switch)
            and abs(steady.matrix.right[valve_sides(steady, switch)[1]]) > RUNAWAY_HEAD
        ):
            return set_status(steady, switch, STUCK_OPEN)
    return False


@inline
def _correct(steady: Steady) -> bool:
    """Whether the flows now balance. A pump of constant power must not be driven backwards."""
    graph, correction, balanced = steady.graph, steady.matrix.right, True
    for chain in range(graph.chain_count):
        fall = correction[graph.start[chain]] - correction[graph.end[chain]]
        steady.flow[chain] += as_floats(steady.conductance)[chain] * (fall - steady.error[chain])
    for node in range(graph.core_count):
        steady.head[node] += 0.0 if steady.ground[node] else correction[node]
    for switch in range(graph.switch_count):
        chain, is_running = graph.first_switch + switch, steady.switches.status[switch] > CLOSED
        if steady.switches.kind[switch] == POWERED_PUMP and is_running and steady.flow[chain] < -LEAST_FLOW:
            steady.flow[chain], balanced = abs(as_floats(steady.chain_flow)[chain]) / 2, False
    return balanced


@routine
def converge(steady: Steady, balanced: bool) -> int:
    """Solve, from flows that may be `balanced` at every node. The steps that it took, or -1 if too many."""
    balanced &= _regulate(steady)
    for step in range(MOST_STEPS):
        solved = weigh(steady, LEAST_GRADIENT) and balanced
        changed = (solved or step > 0) and check_regulators(steady)
        if solved or (0 < step <= LAST_EARLY_CHECK and step % 2 == 0):
            changed |= check_links(steady)
        if changed:
            _regulate(steady)
            weigh(steady, LEAST_GRADIENT)
        elif solved:
            return step
        assemble(steady)
        substitute_back(steady.matrix, steady.matrix.right)
        balanced = not _free_stuck_valve(steady) and _correct(steady)
        balanced &= _regulate(steady)
    return -1


@routine
def spread_heads(steady: Steady) -> None:
    """From a solved core, fill in the flows of the dead ends and the heads of all nodes."""
    graph, pipes = steady.graph, steady.pipes
    head, loss = as_floats(steady.node_head), as_floats(steady.pipe_loss)
    for row in range(graph.first_row[graph.block_count], graph.row_count):
        flow = steady.pipe_flow[row] = steady.loads.offset[steady.load[0] * graph.row_count + row]
        steady.pipe_loss[row] = resistance(pipes, row_of(pipes.fitted, row), flow)[0] * flow
    for node in range(graph.core_count):
        head[node] = steady.head[node]
    for node in range(graph.core_count, graph.node_count):
        head[node] = head[graph.parent[node]] - loss[graph.feed[node]]
