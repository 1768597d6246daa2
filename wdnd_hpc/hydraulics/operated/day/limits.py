"""By how much a solved state misses each limit, in the metres of `Engine.violation`.

Limits are numbered in whole rows of lanes: the lowest head of each node, the highest, the flow in each slot,
and then the duties. The day has one *gauge* of values for them, and each set of cases another. A *survey*
keeps the worst miss of each limit within each window of the day or of the cases, and its step or case.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import Lanes, as_floats, if_below, larger, magnitude, smaller, spread, total_of
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.hydraulics.engine import HEAD_PER_VELOCITY_EXCESS
from wdnd_hpc.hydraulics.operated.day.capacity import capacities
from wdnd_hpc.hydraulics.operated.day.duties import Duties, new_duties
from wdnd_hpc.hydraulics.operated.steady.friction import Pipes
from wdnd_hpc.hydraulics.operated.steady.layout import NONE, Layout, padded
from wdnd_hpc.hydraulics.operated.steady.state import Steady, datum_of
from wdnd_hpc.model import Floats, Network, Problem
from wdnd_hpc.model.equipment import ValveKind

MARGIN = 1e-3
"""A design passes with this much to spare: 1 mm of head, and 0.01% of a pipe's greatest flow."""
ROUNDING = 5e-5
"""Where a valve holds a head at its very limit, that may be missed by float32's rounding."""
DAY_WINDOWS, CASE_WINDOWS = 8, 4
NO_MISS = -1e9


class Limits(Struct):
    head_rows: int
    first_flow_row: int
    first_duty_row: int
    row_count: int
    has_ceilings: int
    gauge_count: int
    gauge: Array
    """One number: the gauge last read."""
    lowest_head: Array
    highest_head: Array
    flow_weight: Array
    """(gauges, rows). A pipe's miss is its flow times its weight, less HEAD_PER_VELOCITY_EXCESS."""
    flow_weights: Array
    """(gauges, slots, rungs)."""
    duties: Duties
    window_count: int
    worst: Array
    worst_step: Array
    """(windows, rows)."""
    least_head: Array
    peak_flow: Array
    """By node and by slot, over the whole survey."""


def _margins(network: Network, pressure: Floats) -> Floats:
    margin = np.full(network.junction_count, MARGIN)
    for valve in network.equipment.valves:
        if valve.kind in (ValveKind.PRV, ValveKind.PSV) and valve.setting is not None:
            held = (network.end if valve.kind is ValveKind.PRV else network.start)[valve.link]
            if abs(valve.setting - pressure[held]) <= 2 * MARGIN:
                margin[held] = -ROUNDING
    return margin


def _heads(network: Network, layout: Layout, pressures: list[Floats], inwards: int) -> Array:
    rows, ground = (
        lane_array(len(pressures), padded(layout.graph.node_count)),
        network.elevation - datum_of(network),
    )
    rows.fill(inwards * NO_MISS)
    for row, pressure in zip(np.asarray(rows).reshape(len(rows), -1), pressures, strict=True):
        head = ground + pressure + inwards * _margins(network, pressure)
        row[layout.place[: network.junction_count]] = head.clip(NO_MISS, -NO_MISS)
    return rows


def new_limits(problem: Problem, layout: Layout, steady: Steady) -> Limits:
    network, graph, duties = problem.network, layout.graph, new_duties(problem, layout)
    gauges, head_rows = [problem.limits, *(cases.limits for cases in problem.cases)], padded(graph.node_count)
    first_duty_row, windows = (
        2 * head_rows + graph.row_count,
        DAY_WINDOWS + CASE_WINDOWS * bool(problem.cases),
    )
    most_flow = np.array([capacities(problem, layout, steady.pipes, each) for each in gauges])
    return Limits(
        head_rows=head_rows,
        first_flow_row=2 * head_rows,
        first_duty_row=first_duty_row,
        row_count=first_duty_row + len(duties.miss),
        has_ceilings=any(np.isfinite(each.max_pressure).any() for each in gauges),
        gauge_count=len(gauges),
        gauge=np.zeros(1, dtype=np.int64),
        lowest_head=_heads(network, layout, [each.min_pressure for each in gauges], 1),
        highest_head=_heads(network, layout, [each.max_pressure for each in gauges], -1),
        flow_weight=lane_array(len(gauges), graph.row_count),
        flow_weights=(HEAD_PER_VELOCITY_EXCESS / most_flow).astype(np.float32),
        duties=duties,
        window_count=windows,
        worst=lane_array(windows, first_duty_row + len(duties.miss)),
        worst_step=lane_array(windows, first_duty_row + len(duties.miss)),
        least_head=lane_array(head_rows),
        peak_flow=lane_array(graph.row_count),
    )


@inline
def flow_weight_of(limits: Limits, pipes: Pipes, slot: int, rung: int) -> float:
    return limits.flow_weights[(limits.gauge[0] * pipes.slot_count + slot) * pipes.rung_count + rung]


@routine
def fit_limits(limits: Limits, pipes: Pipes) -> None:
    for gauge in range(limits.gauge_count):
        limits.gauge[0], weight = gauge, onwards(as_floats(limits.flow_weight), gauge * pipes.slot_count)
        for slot in range(pipes.slot_count):
            weight[slot] = flow_weight_of(limits, pipes, slot, pipes.rung[slot])


@routine
def clear_survey(limits: Limits) -> None:
    for row in range(limits.window_count * limits.row_count):
        limits.worst[row], limits.worst_step[row] = spread(NO_MISS), spread(0)
    for row in range(limits.head_rows):
        limits.least_head[row] = spread(-NO_MISS)
    for row in range(limits.first_duty_row - limits.first_flow_row):
        limits.peak_flow[row] = spread(0)


@inline
def _note_extremes(limits: Limits, steady: Steady) -> None:
    for row in range(limits.head_rows):
        limits.least_head[row] = smaller(steady.node_head[row], limits.least_head[row])
    for row in range(steady.graph.row_count):
        limits.peak_flow[row] = larger(magnitude(steady.pipe_flow[row]), limits.peak_flow[row])


@inline
def _note(limits: Limits, place: int, step: int, miss: Lanes) -> Lanes:
    if step != NONE:
        limits.worst_step[place] = if_below(limits.worst[place], miss, step, limits.worst_step[place])
        limits.worst[place] = larger(miss, limits.worst[place])
    return larger(miss, 0)


@routine
def misses_now(limits: Limits, steady: Steady, gauge: int, window: int, step: int) -> float:
    """Their sum. They enter the survey, unless the step is NONE."""
    first, total, rows, head = window * limits.row_count, spread(0), limits.head_rows, steady.node_head
    for row in range(rows):
        total += _note(limits, first + row, step, limits.lowest_head[gauge * rows + row] - head[row])
    for row in range(rows * limits.has_ceilings):
        total += _note(limits, first + rows + row, step, head[row] - limits.highest_head[gauge * rows + row])
    weight = onwards(limits.flow_weight, gauge * steady.graph.row_count)
    for row in range(steady.graph.row_count):
        miss = magnitude(steady.pipe_flow[row]) * weight[row] + (MARGIN - HEAD_PER_VELOCITY_EXCESS)
        total += _note(limits, first + limits.first_flow_row + row, step, miss)
    for row in range(limits.first_duty_row, limits.row_count):
        total += _note(limits, first + row, step, limits.duties.miss[row - limits.first_duty_row])
    if step != NONE:
        _note_extremes(limits, steady)
    return total_of(total)
