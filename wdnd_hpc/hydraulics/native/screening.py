"""Testing a batch of changes to the standing design.

A move passes if  violation(design + move) ≤ its allowance  in every period. It is solved on the spare sheet.

Most changes fail, and in a period that can be foreseen. So eight of them are first screened side by side,
each in its own suspect period, and only a survivor is solved in every period. What happens to a move depends
on the standing design alone, never on its company, so a search may be cut into slices anywhere.
"""

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import WIDTH, as_floats, below, lane, spread
from wdnd_hpc.hydraulics.engine import FEASIBLE_TESTED, HYDRAULIC_SOLVES, TESTED
from wdnd_hpc.hydraulics.head_loss import fit_lanes
from wdnd_hpc.hydraulics.moves import Moves
from wdnd_hpc.hydraulics.native.decision import decide
from wdnd_hpc.hydraulics.native.newton import MAX_STEPS, begin, step
from wdnd_hpc.hydraulics.native.solver import (
    Solver,
    load_periods,
    spare_sheet,
    standing_sheet,
    use_gauge,
)
from wdnd_hpc.hydraulics.native.trials import (
    adopt,
    lowest_lane,
    refresh_changed,
    restore_fit,
    try_in_every_period,
)


@inline
def _screen(solver: Solver, moves: Moves, first: int, last: int) -> tuple[int, int]:
    """The first move that survives its suspect period, or `last`; and the steps that it took."""
    unknown, survivor, survivor_steps = (1 << last) - (1 << first), last, 0
    for move in range(first, last):
        solver.newton.resized[move] = solver.pipe_of[moves.pipe[moves.first[move]]]
        solver.lane_period[move] = solver.suspect_period[moves.pipe[moves.first[move]]]
        for change in range(moves.first[move], moves.first[move + 1]):
            pipe = solver.pipe_of[moves.pipe[change]]
            fit_lanes(solver.newton.pipes, pipe, moves.pipe_type[change], 1 << move)
    use_gauge(solver, solver.gauges.loosest)
    sheet = load_periods(solver, unknown)
    refresh_changed(solver, sheet, moves, first, last)
    begin(solver.newton, sheet)
    for steps in range(1, MAX_STEPS):
        gauges = step(solver.newton, sheet, unknown, steps == 1)
        within, beyond = decide(solver.newton, sheet, gauges, unknown, moves.allowed[0])
        if solver.period_count > 1:  # its verdict is still to come, so looking right is enough
            within |= unknown & ~beyond & ~below(moves.allowed[0], solver.newton.violation[0])
        if within:
            survivor, survivor_steps = lowest_lane(within), steps
        unknown &= ~beyond & ((1 << survivor) - 1)
        if not unknown:
            break
    restore_fit(solver, moves, first, last)
    return survivor, survivor_steps


@routine
def adopt_first(solver: Solver, moves: Moves, count: int) -> int:
    """Test moves in turn, and adopt the first that stays within its allowance. Returns it, or `count`."""
    sheet = spare_sheet(solver)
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
            adopt(solver, moves, move, lane(solver.newton.violation[0], move), steps)
        elif not try_in_every_period(solver, moves, move, steps):
            first = move + 1
            continue
        solver.counters[FEASIBLE_TESTED] += solver.violation[0] == 0
        return move
    return count
