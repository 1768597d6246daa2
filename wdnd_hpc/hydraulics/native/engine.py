"""The native engine behind the protocols: an `Engine`, with `Sensitivities` and a `CompiledWalk`."""

from functools import cached_property

import numpy as np

from wdnd_hpc.compiled.kernel import kernel, routine
from wdnd_hpc.compiled.lanes import WIDTH, spread
from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.engine import FEASIBLE_TESTED, TESTED, UNSOLVED_VIOLATION
from wdnd_hpc.hydraulics.guards import check_change, check_design, check_room
from wdnd_hpc.hydraulics.insight import Misses, RungEffects
from wdnd_hpc.hydraulics.moves import Moves, new_moves
from wdnd_hpc.hydraulics.native.layout import lay_out
from wdnd_hpc.hydraulics.native.newton import refresh
from wdnd_hpc.hydraulics.native.rung_effects import Forecast, foresee, new_forecast
from wdnd_hpc.hydraulics.native.screening import adopt_first
from wdnd_hpc.hydraulics.native.solver import BANK, Solver, build_solver, fit, rebalance, standing_sheet
from wdnd_hpc.hydraulics.native.survey import Survey, depth_first_rank, new_survey, take_survey
from wdnd_hpc.hydraulics.native.trials import LONG_SOLVE, try_in_every_period
from wdnd_hpc.model import Bools, Design, Indices, Problem, State

_SAVED = ("status", "counters", "design", "violation", "suspect_period")


@routine
def _go_to(solver: Solver, moves: Moves, design: Design, allowed: float) -> bool:
    """Stand on a design if its violation is within `allowed`. Counts solves, but no test."""
    count = 0
    for sized in range(solver.sized_count):
        moves.pipe[count], moves.pipe_type[count] = sized, design[sized]
        count += design[sized] != solver.design[sized]
    moves.first[0], moves.first[1], moves.allowed[0] = 0, count, spread(allowed)
    steps = try_in_every_period(solver, moves, 0, 0)
    if steps > LONG_SOLVE:  # the flows have been rebalanced since the verdict
        moves.first[1] = 0
        steps = try_in_every_period(solver, moves, 0, 0)
    return steps > 0


@kernel
def _test(solver: Solver, moves: Moves, design: Design, allowed: float) -> float:
    check_design(design, solver.sized_count, solver.newton.pipes.type_count)
    violation = solver.violation[0] if _go_to(solver, moves, design, allowed) else UNSOLVED_VIOLATION
    solver.counters[TESTED] += 1
    solver.counters[FEASIBLE_TESTED] += violation == 0
    return violation


@kernel
def _change_each(solver: Solver, moves: Moves, design: Design, pipes: Indices, step: int, kept: Bools) -> int:
    type_count, moved = solver.newton.pipes.type_count, False
    check_design(design, solver.sized_count, type_count)
    check_room(pipes, kept)
    for sized in range(solver.sized_count):
        moved |= design[sized] != solver.design[sized]
    if moved and not _go_to(solver, moves, design, np.inf):
        for sized in range(solver.sized_count):
            solver.design[sized] = design[sized]
            fit(solver, sized, design[sized])
        rebalance(solver)
        solver.violation[0] = UNSOLVED_VIOLATION
    moves.allowed[0] = spread(0)
    done = kept_count = 0
    while done < len(pipes):
        count = min(WIDTH, len(pipes) - done)
        for k in range(count):
            check_change(design, pipes[done + k], step, type_count)
            moves.first[k], moves.first[k + 1] = k, k + 1
            moves.pipe[k], moves.pipe_type[k] = pipes[done + k], design[pipes[done + k]] + step
            kept[done + k] = False
        move = adopt_first(solver, moves, count)
        if move < count:
            design[pipes[done + move]] += step
            kept[done + move] = True
            kept_count += 1
        done += min(move + 1, count)
    return kept_count


@kernel
def _adopt_first(solver: Solver, moves: Moves, count: int) -> int:
    return adopt_first(solver, moves, count)


@kernel
def _set_up(solver: Solver, from_chords: bool) -> None:
    for sized in range(solver.sized_count):
        fit(solver, sized, solver.design[sized])
    if from_chords:
        rebalance(solver)
    for block in range(solver.block_count):
        refresh(solver.newton, standing_sheet(solver, block), 0, solver.newton.graph.pipe_count)


class NativeEngine:
    """For networks of pipes and reservoirs with fixed demands, whose periods are independent."""

    name = "native"
    state_version = 2

    def __init__(self, problem: Problem) -> None:
        layout = lay_out(problem.network)
        self._problem, self.solver = problem, build_solver(problem, layout)
        self._links, self._direction = layout.links, layout.direction.astype(np.float32)
        self.counters = self.solver.counters
        self._moves = new_moves(len(problem.sized))
        _set_up(self.solver, True)
        self.violation(self.solver.design.copy())  # from still loops to a warm start, which is no test
        self.counters[:] = 0

    def test(self, design: Design) -> bool:
        return _test(self.solver, self._moves, design, 0.0) == 0

    def violation(self, design: Design) -> float:
        return _test(self.solver, self._moves, design, np.inf)

    def change_each(self, design: Design, pipes: Indices, step: int, kept: Bools) -> int:
        return _change_each(self.solver, self._moves, design, pipes, step, kept)

    def adopt_first(self, moves: Moves, count: int) -> int:
        return _adopt_first(self.solver, moves, count)

    def standing_violation(self) -> float:
        return self.solver.violation.item()

    @cached_property
    def _survey(self) -> Survey:
        return new_survey(self.solver)

    @cached_property
    def _forecast(self) -> Forecast:
        return new_forecast(self._problem, self.solver, self._survey.peak_flow)

    def limit_ranks(self) -> Indices:
        return depth_first_rank(self.solver)

    def misses(self) -> Misses:
        survey = self._survey
        take_survey(survey, self.solver)
        return Misses(np.asarray(survey.miss).reshape(len(survey.worst), -1), survey.worst, survey.stands_out)

    def rung_effects(self, effects: RungEffects, limit_count: int) -> None:
        foresee(self._forecast, self.solver, effects, limit_count)

    def _standing_flows(self) -> Array:
        solver = self.solver
        first = solver.status[BANK] * solver.block_count
        return np.asarray(solver.sheets[first : first + solver.block_count, 0]).transpose(0, 2, 1)

    def save(self) -> State:
        """Flows are by the network's own links, so that a checkpoint outlives a change of layout."""
        flow = (self._standing_flows() * self._direction)[..., np.argsort(self._links)]
        return {"flow": flow} | {name: getattr(self.solver, name).copy() for name in _SAVED}

    def restore(self, state: State) -> None:
        for name in _SAVED:
            getattr(self.solver, name)[:] = state[name]
        self._standing_flows()[:] = state["flow"][..., self._links] * self._direction
        _set_up(self.solver, False)
