"""Trying changes to the standing design.

Most changes fail, and in a period that can be foreseen. So eight of them are first screened side by side,
each in its own suspect period, and only a survivor is solved in every period. What happens to a move depends
on the standing design alone, never on its company, so a search may be cut into slices anywhere.
"""

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import ALL_LANES, WIDTH, as_floats, lane, spread
from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.engine import FEASIBLE_TESTED, HYDRAULIC_SOLVES, TESTED
from wdnd_hpc.hydraulics.moves import Moves
from wdnd_hpc.hydraulics.native.head_loss import fit_lanes
from wdnd_hpc.hydraulics.native.newton import MAX_STEPS, begin, refresh, step
from wdnd_hpc.hydraulics.native.solver import (
    BANK,
    WEAR,
    Solver,
    fit,
    load_periods,
    rebalance,
    sheet_at,
    standing_sheet,
)

MOST_WEAR = 64
"""Designs adopted between two rebalancings; fewer in a small network, where one pipe can shrink fast."""
LONG_SOLVE = 7
"""More steps than this mean that flows have swung so far that their rounding matters."""


@inline
def _lowest_lane(lanes: int) -> int:
    index = 0
    while index < WIDTH and not lanes >> index & 1:
        index += 1
    return index


@routine
def _refresh_changed(solver: Solver, sheet: Array, moves: Moves, first: int, last: int) -> None:
    for change in range(moves.first[first], moves.first[last]):
        pipe = solver.pipe_of[moves.pipe[change]]
        refresh(solver.newton, sheet, pipe, pipe + 1)


@routine
def _restore_fit(solver: Solver, moves: Moves, first: int, last: int) -> None:
    for change in range(moves.first[first], moves.first[last]):
        fit(solver, moves.pipe[change], solver.design[moves.pipe[change]])


@routine
def _adopt(solver: Solver, moves: Moves, move: int, violation: float, steps: int) -> None:
    """Stand on a move whose sheets are in place, and took so many steps to solve."""
    for change in range(moves.first[move], moves.first[move + 1]):
        solver.design[moves.pipe[change]] = moves.pipe_type[change]
    _restore_fit(solver, moves, move, move + 1)
    solver.violation[0] = violation
    solver.status[WEAR] += 1
    if steps > LONG_SOLVE or solver.status[WEAR] >= min(MOST_WEAR, solver.sized_count // 4):
        rebalance(solver)


@inline
def _failing_lanes(solver: Solver, moves: Moves, move: int, block: int) -> tuple[int, int]:
    """Solve a fitted move in a block of periods until one fails or all pass. Returns the steps taken too."""
    newton, graph = solver.newton, solver.newton.graph
    standing = standing_sheet(solver, block)
    sheet = sheet_at(solver, (1 - solver.status[BANK]) * solver.block_count + block)
    for k in range(3 * graph.pipe_count):
        sheet[k] = standing[k]
    for source in range(graph.source_count):
        newton.head[source] = solver.source_head[block * graph.source_count + source]
    _refresh_changed(solver, sheet, moves, move, move + 1)
    begin(newton, sheet)
    solver.counters[HYDRAULIC_SOLVES] += min(WIDTH, solver.period_count - block * WIDTH)
    unknown = ALL_LANES
    for steps in range(1, MAX_STEPS):
        within, beyond = step(newton, sheet, unknown, spread(lane(moves.allowed[0], move)))
        unknown &= ~within
        if beyond or not unknown:
            return beyond, steps
    return unknown, MAX_STEPS


@routine
def try_in_every_period(solver: Solver, moves: Moves, move: int) -> int:
    """Adopt a move if it stays within its allowance, and return the steps that took; else 0."""
    first, last = moves.first[move], moves.first[move + 1]
    for change in range(first, last):
        fit(solver, moves.pipe[change], moves.pipe_type[change])
    violation, most_steps = 0.0, 0
    for block in range(solver.block_count):
        failing, steps = _failing_lanes(solver, moves, move, block)
        by_lane = as_floats(solver.newton.violation)
        worst = _lowest_lane(failing) if failing else 0
        for k in range(WIDTH):
            worst = k if by_lane[k] > by_lane[worst] else worst
        if failing:
            if first < last:
                solver.suspect_period[moves.pipe[first]] = block * WIDTH + worst
            _restore_fit(solver, moves, move, move + 1)
            return 0
        violation, most_steps = max(violation, by_lane[worst]), max(most_steps, steps)
    solver.status[BANK] ^= 1
    _adopt(solver, moves, move, violation, most_steps)
    return most_steps


@inline
def _screen(solver: Solver, moves: Moves, first: int, last: int) -> tuple[int, int]:
    """The first move that holds in its suspect period, or `last`; and the steps that it took."""
    unknown, survivor, survivor_steps = (1 << last) - (1 << first), last, 0
    for move in range(first, last):
        solver.lane_period[move] = solver.suspect_period[moves.pipe[moves.first[move]]]
        for change in range(moves.first[move], moves.first[move + 1]):
            pipe = solver.pipe_of[moves.pipe[change]]
            fit_lanes(solver.newton.pipes, pipe, moves.pipe_type[change], 1 << move)
    sheet = load_periods(solver, unknown)
    _refresh_changed(solver, sheet, moves, first, last)
    begin(solver.newton, sheet)
    for steps in range(1, MAX_STEPS):
        within, beyond = step(solver.newton, sheet, unknown, moves.allowed[0])
        if within:
            survivor, survivor_steps = _lowest_lane(within), steps
        unknown &= ~beyond & ((1 << survivor) - 1)
        if not unknown:
            break
    _restore_fit(solver, moves, first, last)
    return survivor, survivor_steps


@routine
def adopt_first(solver: Solver, moves: Moves, count: int) -> int:
    """Test moves in turn, and adopt the first that stays within its allowance. Returns it, or `count`."""
    sheet = sheet_at(solver, 2 * solver.block_count)
    move = first = 0
    while first < count:
        move, steps = _screen(solver, moves, first, count)
        screened = min(move + 1, count) - first
        solver.counters[TESTED] += screened
        solver.counters[HYDRAULIC_SOLVES] += screened
        if move == count:
            break
        if solver.period_count == 1:
            standing, solved = standing_sheet(solver, 0), as_floats(sheet)
            for k in range(3 * solver.newton.graph.pipe_count):
                standing[k] = spread(solved[k * WIDTH + move])
            _adopt(solver, moves, move, lane(solver.newton.violation[0], move), steps)
        elif not try_in_every_period(solver, moves, move):
            first = move + 1
            continue
        solver.counters[FEASIBLE_TESTED] += solver.violation[0] == 0
        return move
    return count
