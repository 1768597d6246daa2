"""The design that the engine stands on, with its flows in every period: the warm start of each test.

Its flows keep continuity, which Newton's steps preserve:  flow of a feed = demand + flows onwards.

Periods are sorted from the heaviest demand to the lightest and cut into blocks of eight lanes. Each block has
two sheets, for the standing design and for the design on trial; adopting the trial swaps their roles.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import ALL_LANES, WIDTH, as_floats, choose, pick, spread
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.hydraulics.engine import HEAD_PER_VELOCITY_EXCESS, UNSOLVED_VIOLATION, new_counters
from wdnd_hpc.hydraulics.head_loss import build_pipes, fit_lanes
from wdnd_hpc.hydraulics.native.decision import MARGIN
from wdnd_hpc.hydraulics.native.elimination import build_system
from wdnd_hpc.hydraulics.native.layout import Layout
from wdnd_hpc.hydraulics.native.newton import Newton, refresh
from wdnd_hpc.hydraulics.native.periods import periods_by_gauge
from wdnd_hpc.model import Floats, Indices, Problem

BANK, WEAR = range(2)
"""The places in `Solver.status`: the sheets that are standing; the designs adopted since `rebalance`."""


class LimitRows(Struct):
    """A row of limits for the day and for each set of cases."""

    loosest: int
    """One more row, which no lane of mixed periods can wrongly fail."""
    of_block: Array
    lowest_head: Array
    highest_head: Array
    speed_weight: Array
    in_force: Array


class Solver(Struct):
    newton: Newton
    gauges: LimitRows
    period_count: int
    block_count: int
    block_size: Array
    """The periods in each block, less those that fill it up."""
    sized_count: int
    pipe_of: Array
    """By sized pipe, its number in the layout."""
    demand: Array
    """(blocks, nodes, lanes), in float64."""
    source_head: Array
    """(blocks, sources)."""
    sheets: Array
    """Two banks of a sheet for each block, and one more for screening."""
    design: Array
    violation: Array
    """That of the standing design."""
    lane_period: Array
    """By lane, the period that `load_periods` is to load."""
    suspect_period: Array
    """By sized pipe, the period in which a change to it last failed."""
    status: Array
    counters: Array
    outflow: Array


def _heaviest_first(demand: Floats) -> Indices:
    order = np.argsort(-demand.sum(axis=1), kind="stable")
    return np.pad(order, (0, -len(order) % WIDTH), mode="edge").reshape(-1, WIDTH)


def period_order(problem: Problem) -> Indices:
    """The day's period in each lane of each of its blocks. The lightest fills up the last block."""
    return _heaviest_first(problem.network.demand)


def datum(problem: Problem) -> float:
    """Heads are kept as depths below the highest reservoir, where float32 is finest."""
    return float(problem.network.source_head.max())


def _build_limits(problem: Problem, layout: Layout, block_counts: list[int]) -> LimitRows:
    network, limits = problem.network, [problem.limits, *(cases.limits for cases in problem.cases)]

    def heads_for(pressures: list[Floats], loosest: np.ufunc) -> Array:
        heads = network.elevation + np.array([*pressures, loosest.reduce(pressures)]) - datum(problem)
        heads = np.pad(heads, ((0, 0), (0, layout.graph.source_count)))
        return np.ascontiguousarray(heads[:, layout.nodes], dtype=np.float32)

    speeds = [each.max_velocity for each in limits]
    return LimitRows(
        loosest=len(limits) if problem.cases else 0,
        of_block=np.repeat(np.arange(len(limits)), block_counts),
        lowest_head=heads_for([each.min_pressure for each in limits], np.minimum),
        highest_head=heads_for([each.max_pressure for each in limits], np.maximum),
        speed_weight=HEAD_PER_VELOCITY_EXCESS / np.array([*speeds, max(speeds)]),
        in_force=np.zeros(1, dtype=np.int64),
    )


def _build_newton(problem: Problem, layout: Layout, gauges: LimitRows) -> Newton:
    network = problem.network
    return Newton(
        graph=layout.graph,
        pipes=build_pipes(problem, layout.links),
        jacobian=build_system(layout.pattern),
        head=lane_array(network.node_count),
        lowest_head=gauges.lowest_head[0].copy(),
        highest_head=gauges.highest_head[0].copy(),
        speed_weight=gauges.speed_weight[:1].copy(),
        speed_offset=MARGIN - HEAD_PER_VELOCITY_EXCESS,
        tolerance=max(1e-4, 1e-6 * float(datum(problem) - network.elevation.min())),
        violation=lane_array(1),
        branch_speed=lane_array(1),
        resized=np.zeros(WIDTH, dtype=np.int64),
    )


def build_solver(problem: Problem, layout: Layout) -> Solver:
    network, sets = problem.network, periods_by_gauge(problem)
    orders = [_heaviest_first(each.demand) for each in sets]
    in_blocks = [
        (each.demand[order], each.source_head[order]) for each, order in zip(sets, orders, strict=True)
    ]
    demand, heads = (np.concatenate(each).transpose(0, 2, 1) for each in zip(*in_blocks, strict=True))
    source_head = lane_array(len(heads), layout.graph.source_count)
    source_head[:] = heads - datum(problem)
    gauges = _build_limits(problem, layout, list(map(len, orders)))
    newton = _build_newton(problem, layout, gauges)
    newton.pipes.fitted[:] = newton.pipes.table[:, -1].T[:, :, None]
    return Solver(
        newton=newton,
        gauges=gauges,
        period_count=sum(len(each.demand) for each in sets),
        block_count=len(heads),
        block_size=np.array([len(set(block)) for order in orders for block in order.tolist()]),
        sized_count=len(problem.sized),
        pipe_of=np.argsort(layout.links)[problem.sized].astype(np.int32),
        demand=np.ascontiguousarray(
            np.pad(demand, ((0, 0), (0, layout.graph.source_count), (0, 0)))[:, layout.nodes]
        ),
        source_head=source_head,
        sheets=lane_array(2 * len(heads) + 1, 3, network.link_count),
        design=problem.uniform(len(problem.catalogue) - 1),
        violation=np.full(1, UNSOLVED_VIOLATION),
        lane_period=np.zeros(WIDTH, dtype=np.int64),
        suspect_period=np.zeros(len(problem.sized), dtype=np.int32),
        status=np.zeros(2, dtype=np.int64),
        counters=new_counters(),
        outflow=np.zeros((network.node_count, WIDTH)),
    )


@routine
def _load_gauge(solver: Solver, gauge: int) -> None:
    gauges, newton, count = solver.gauges, solver.newton, solver.newton.graph.node_count
    gauges.in_force[0], newton.speed_weight[0] = gauge, gauges.speed_weight[gauge]
    for node in range(count):
        newton.lowest_head[node] = gauges.lowest_head[gauge * count + node]
        newton.highest_head[node] = gauges.highest_head[gauge * count + node]


@inline
def use_gauge(solver: Solver, gauge: int) -> None:
    if solver.gauges.in_force[0] != gauge:
        _load_gauge(solver, gauge)


@inline
def sheet_at(solver: Solver, index: int) -> Array:
    return onwards(solver.sheets, index * 3 * solver.newton.graph.pipe_count)


@inline
def standing_sheet(solver: Solver, block: int) -> Array:
    return sheet_at(solver, solver.status[BANK] * solver.block_count + block)


@inline
def spare_sheet(solver: Solver) -> Array:
    return sheet_at(solver, 2 * solver.block_count)


@routine
def load_periods(solver: Solver, lanes: int) -> Array:
    """The spare sheet, with each given lane's standing hydraulics in its `lane_period`."""
    newton, graph, sheet = solver.newton, solver.newton.graph, spare_sheet(solver)
    is_first = True
    for block in range(solver.block_count):
        here, places = 0, spread(0)
        for k in range(WIDTH):
            if lanes >> k & 1 and solver.lane_period[k] // WIDTH == block:
                here |= 1 << k
                places = choose(1 << k, solver.lane_period[k] % WIDTH, places)
        if not here:
            continue
        standing = standing_sheet(solver, block)
        if is_first:
            for k in range(3 * graph.pipe_count):
                sheet[k] = pick(standing[k], places)
        else:
            for k in range(3 * graph.pipe_count):
                sheet[k] = choose(here, pick(standing[k], places), sheet[k])
        for source in range(graph.source_count):
            heads = pick(solver.source_head[block * graph.source_count + source], places)
            newton.head[source] = choose(here, heads, newton.head[source])
        is_first = False
    return sheet


@inline
def fit(solver: Solver, sized: int, pipe_type: int) -> None:
    """Give a sized pipe a type in every lane."""
    fit_lanes(solver.newton.pipes, solver.pipe_of[sized], pipe_type, ALL_LANES)


@routine
def rebalance(solver: Solver) -> None:
    """Derive the tree's flows from the chords' in float64, since rounding lets water appear at junctions."""
    graph, outflow = solver.newton.graph, solver.outflow
    for block in range(solver.block_count):
        sheet = standing_sheet(solver, block)
        flow, demand = as_floats(sheet), onwards(solver.demand, block * graph.node_count * WIDTH)
        for k in range(graph.node_count * WIDTH):
            outflow[k] = demand[k]
        for pipe in range(graph.looped_count):
            if graph.is_chord[pipe]:
                for k in range(WIDTH):
                    outflow[graph.start[pipe] * WIDTH + k] += flow[pipe * WIDTH + k]
                    outflow[graph.end[pipe] * WIDTH + k] -= flow[pipe * WIDTH + k]
        for node in range(graph.node_count - 1, graph.source_count - 1, -1):
            for k in range(WIDTH):
                flow[graph.feed[node] * WIDTH + k] = outflow[node * WIDTH + k]
                outflow[graph.parent[node] * WIDTH + k] += outflow[node * WIDTH + k]
        refresh(solver.newton, sheet, 0, graph.pipe_count)
    solver.status[WEAR] = 0
