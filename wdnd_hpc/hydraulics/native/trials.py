"""Solving one change to the standing design in every period, and adopting it.

Each block starts from  q + proportion × (screened q - standing q),  on its sheet in the bank that is not
standing. If all blocks pass, the banks swap.
"""

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import ALL_LANES, WIDTH, Lanes, as_floats, lane, larger, smaller, spread
from wdnd_hpc.compiled.struct import Array, onwards
from wdnd_hpc.hydraulics.engine import HYDRAULIC_SOLVES
from wdnd_hpc.hydraulics.moves import Moves
from wdnd_hpc.hydraulics.native.decision import decide
from wdnd_hpc.hydraulics.native.newton import MAX_STEPS, Newton, begin, refresh, step
from wdnd_hpc.hydraulics.native.solver import (
    BANK,
    WEAR,
    Solver,
    fit,
    rebalance,
    sheet_at,
    spare_sheet,
    standing_sheet,
    use_gauge,
)

MOST_WEAR = 64
"""Designs adopted between two rebalancings; fewer in a small network, where one pipe can shrink fast."""
LONG_SOLVE = 7
"""More steps than this mean that flows have swung so far that their rounding matters."""
MOST_PROPORTION = 2
"""A pipe that is almost idle in its suspect period says little about the others."""


@inline
def lowest_lane(lanes: int) -> int:
    index = 0
    while index < WIDTH and not lanes >> index & 1:
        index += 1
    return index


@routine
def refresh_changed(solver: Solver, sheet: Array, moves: Moves, first: int, last: int) -> None:
    for change in range(moves.first[first], moves.first[last]):
        pipe = solver.pipe_of[moves.pipe[change]]
        refresh(solver.newton, sheet, pipe, pipe + 1)


@routine
def restore_fit(solver: Solver, moves: Moves, first: int, last: int) -> None:
    for change in range(moves.first[first], moves.first[last]):
        fit(solver, moves.pipe[change], solver.design[moves.pipe[change]])


@routine
def adopt(solver: Solver, moves: Moves, move: int, violation: float, steps: int) -> None:
    """Stand on a move whose sheets are in place, and took so many steps to solve."""
    for change in range(moves.first[move], moves.first[move + 1]):
        solver.design[moves.pipe[change]] = moves.pipe_type[change]
    restore_fit(solver, moves, move, move + 1)
    solver.violation[0] = violation
    solver.status[WEAR] += 1
    if steps > LONG_SOLVE or solver.status[WEAR] >= min(MOST_WEAR, solver.sized_count // 4):
        rebalance(solver)


@inline
def _follow_screening(solver: Solver, standing: Array, sheet: Array, moves: Moves, move: int) -> None:
    """Shift the loops' flows as in screening, in proportion to the changed pipes' flows in each period."""
    period = solver.lane_period[move]
    before = onwards(as_floats(standing_sheet(solver, period // WIDTH)), period % WIDTH)
    after = onwards(as_floats(spare_sheet(solver)), move)
    along, squared = spread(0), spread(1e-20)
    for change in range(moves.first[move], moves.first[move + 1]):
        pipe = solver.pipe_of[moves.pipe[change]]
        along += standing[pipe] * before[pipe * WIDTH]
        squared += spread(before[pipe * WIDTH]) * before[pipe * WIDTH]
    proportion = larger(smaller(along / squared, MOST_PROPORTION), -MOST_PROPORTION)
    for pipe in range(solver.newton.graph.looped_count):
        sheet[pipe] = standing[pipe] + proportion * (after[pipe * WIDTH] - before[pipe * WIDTH])
    refresh(solver.newton, sheet, 0, solver.newton.graph.looped_count)


@inline
def _open_trial(solver: Solver, moves: Moves, move: int, block: int, follow: bool) -> Array:
    """The sheet on which a fitted move is to be solved in a block of periods."""
    newton, graph = solver.newton, solver.newton.graph
    standing = standing_sheet(solver, block)
    sheet = sheet_at(solver, (1 - solver.status[BANK]) * solver.block_count + block)
    if follow:
        _follow_screening(solver, standing, sheet, moves, move)
    for plane in range(0, 3 * graph.pipe_count, graph.pipe_count):
        for k in range(plane + follow * graph.looped_count, plane + graph.pipe_count):
            sheet[k] = standing[k]
    for source in range(graph.source_count):
        newton.head[source] = solver.source_head[block * graph.source_count + source]
    refresh_changed(solver, sheet, moves, move, move + 1)
    return sheet


@inline
def _failing_lanes(
    newton: Newton, sheet: Array, allowed: Lanes, loops_hold: bool, resized: bool
) -> tuple[int, int]:
    """Solve a block of periods until one fails or all pass. Returns the steps taken too, and at least 1."""
    gauges, unknown = begin(newton, sheet), ALL_LANES
    for steps in range(0 if loops_hold else 1, MAX_STEPS):
        if steps:
            gauges = step(newton, sheet, unknown, resized and steps == 1)
        within, beyond = decide(newton, sheet, gauges, unknown, allowed)
        unknown &= ~within
        if beyond or not unknown:
            return beyond, max(steps, 1)
    return unknown, MAX_STEPS


@routine
def try_in_every_period(solver: Solver, moves: Moves, move: int, screened: int) -> int:
    """Adopt a move if it stays within its allowance, and return the steps that took; else 0.

    `screened` is the number of steps that its screening took, if it has just had one. The more, the further
    the flows have to go, and the lighter the periods in which it pays to start from what screening found.
    """
    newton, first, last = solver.newton, moves.first[move], moves.first[move + 1]
    # Changes to branches alone leave the loops' flows as they are, and so need no step.
    loops_hold = first < last and solver.violation[0] == 0
    for change in range(first, last):
        fit(solver, moves.pipe[change], moves.pipe_type[change])
        loops_hold &= solver.pipe_of[moves.pipe[change]] >= newton.graph.looped_count
    for k in range(WIDTH):
        newton.resized[k] = newton.resized[move]
    allowed = spread(lane(moves.allowed[0], move))
    violation, most_steps = 0.0, 0
    for block in range(solver.block_count):
        follow = screened > block and not loops_hold
        sheet = _open_trial(solver, moves, move, block, follow)
        solver.counters[HYDRAULIC_SOLVES] += solver.block_size[block]
        use_gauge(solver, solver.gauges.of_block[block])
        failing, steps = _failing_lanes(newton, sheet, allowed, loops_hold, screened > 0 and not follow)
        by_lane = as_floats(newton.violation)
        worst = lowest_lane(failing) if failing else 0
        for k in range(WIDTH):
            worst = k if by_lane[k] > by_lane[worst] else worst
        if failing:
            if first < last:
                solver.suspect_period[moves.pipe[first]] = block * WIDTH + worst
            restore_fit(solver, moves, move, move + 1)
            return 0
        violation, most_steps = max(violation, by_lane[worst]), max(most_steps, steps)
    solver.status[BANK] ^= 1
    adopt(solver, moves, move, violation, most_steps)
    return most_steps
