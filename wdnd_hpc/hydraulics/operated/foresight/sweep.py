"""One pass through the standing design's day, which answers for each watched limit where it is worst."""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel, routine
from wdnd_hpc.compiled.lanes import WIDTH, as_floats
from wdnd_hpc.compiled.struct import Array, Struct, onwards
from wdnd_hpc.hydraulics.engine import HEAD_PER_VELOCITY_EXCESS
from wdnd_hpc.hydraulics.insight import STAY, RungEffects
from wdnd_hpc.hydraulics.operated.day.cases import solve_case, step_of
from wdnd_hpc.hydraulics.operated.day.diary import read_page, standing_page
from wdnd_hpc.hydraulics.operated.day.limits import DAY_WINDOWS, flow_weight_of
from wdnd_hpc.hydraulics.operated.day.simulation import Simulation
from wdnd_hpc.hydraulics.operated.foresight.drift import (
    carry,
    clear_drift,
    find_delay,
    linearise_inflows,
    prolong,
)
from wdnd_hpc.hydraulics.operated.foresight.effects import Foresight, answer
from wdnd_hpc.hydraulics.operated.foresight.options import (
    linearise,
    list_options,
    note_top_flows,
    option_slot,
    rung_of,
)
from wdnd_hpc.hydraulics.operated.steady.layout import NONE
from wdnd_hpc.hydraulics.operated.steady.supply import shut_absent_pipes

STALE, STALE_AFTER_SWITCHING = 3600, 900
"""The seconds for which the tanks' inflows keep one linear model, if the steps are shorter."""


class Agenda(Struct):
    count: Array
    watched: Array
    step: Array
    case: Array
    """The places of the watched limits in the question, in order; their steps; and their cases, or NONE."""
    is_watched: Array
    """By limit."""
    places: Array
    """(blocks of limits, decisions): where `RungEffects` has that column, or NONE."""


def new_agenda(simulation: Simulation, effects: RungEffects) -> Agenda:
    return Agenda(
        np.zeros(1, dtype=np.int64),
        watched=np.zeros_like(effects.limit),
        step=np.zeros_like(effects.limit),
        case=np.zeros_like(effects.limit),
        is_watched=np.zeros(simulation.limits.row_count * WIDTH, dtype=np.bool_),
        places=np.zeros(effects.column_block.shape, dtype=np.int32),
    )


@kernel
def _find_steps(simulation: Simulation, steps: Array) -> None:
    for case_set in range(len(steps)):
        steps[case_set] = step_of(simulation, case_set)


def draw_up(agenda: Agenda, simulation: Simulation, effects: RungEffects, count: int) -> None:
    limit, window, worst_step = effects.limit[:count], effects.period[:count], simulation.limits.worst_step
    step = np.asarray(worst_step).reshape(len(worst_step), -1)[window, limit].astype(np.int64)
    case = np.where(window < DAY_WINDOWS, NONE, step)
    if simulation.cases.count:
        _find_steps(simulation, steps := np.zeros_like(simulation.cases.time))
        step = np.where(case == NONE, step, steps[simulation.cases.owner[case]])
    order = np.lexsort((-case, step))
    agenda.count[0], agenda.watched[:count] = count, order
    agenda.step[:count], agenda.case[:count] = step[order], case[order]
    agenda.is_watched[:] = False
    agenda.is_watched[limit] = True
    agenda.places[: count // WIDTH + 1] = NONE
    effects.column_count[:] = 0
    effects.is_open[:, :STAY] = True


@routine
def _close_options(
    foresight: Foresight, simulation: Simulation, effects: RungEffects, agenda: Agenda
) -> None:
    """Those that change nothing, or that overload a pipe whose flow is not watched."""
    steady, limits, pipes = simulation.steady, simulation.limits, simulation.steady.pipes
    limits.gauge[0] = 0
    for slot in range(pipes.slot_count):
        for direction in range(STAY * (pipes.decision[slot] != NONE)):
            rung, flow = (
                rung_of(steady, effects, slot, direction),
                as_floats(foresight.options.top_flow)[option_slot(slot, direction)],
            )
            overloads = flow * flow_weight_of(limits, pipes, slot, rung) > HEAD_PER_VELOCITY_EXCESS
            is_unwatched = not agenda.is_watched[limits.first_flow_row * WIDTH + slot]
            if rung == pipes.rung[slot] or (overloads and is_unwatched and rung < pipes.rung[slot]):
                effects.is_open[3 * pipes.decision[slot] + direction] = False


@inline
def _is_stale(simulation: Simulation, fresh: int, page: int, end: int) -> bool:
    diary = simulation.diary
    if fresh == NONE:
        return True
    same_switches = diary.signature[fresh] == diary.signature[page]
    return end - diary.time[fresh] > (STALE if same_switches else STALE_AFTER_SWITCHING)


@routine
def _enter(foresight: Foresight, simulation: Simulation, page: int, case: int) -> None:
    steady = simulation.steady
    if case == NONE:
        simulation.limits.gauge[0] = 0
        shut_absent_pipes(steady)
        read_page(simulation.diary, steady, page)
    else:
        simulation.limits.gauge[0] = 1 + simulation.cases.owner[case]
        solve_case(simulation, case)
    linearise(foresight.options, steady)
    if case == NONE:
        note_top_flows(foresight.options, steady)


@inline
def _answer_step(
    foresight: Foresight, simulation: Simulation, effects: RungEffects, agenda: Agenda, step: int, done: int
) -> int:
    """For the limits of the cases that begin in a step, and then its own. Returns how many are now done."""
    page, first = standing_page(simulation.diary, step), done
    while done < agenda.count[0] and agenda.step[done] == step:
        case, count = agenda.case[done], 1
        if done == first or agenda.case[done - 1] != case:
            _enter(foresight, simulation, page, case)
        while count < min(WIDTH, agenda.count[0] - done):
            if agenda.step[done + count] != step or agenda.case[done + count] != case:
                break
            count += 1
        answer(foresight, simulation, effects, agenda.places, page, onwards(agenda.watched, done), count)
        done += count
    return done


@kernel
def sweep(foresight: Foresight, simulation: Simulation, effects: RungEffects, agenda: Agenda) -> None:
    diary, drift = simulation.diary, foresight.drift
    list_options(foresight.options, simulation.steady, effects)
    clear_drift(drift, simulation.tanks.count)
    length, fresh, done, is_delayed = diary.length[diary.standing[0]], NONE, 0, False
    for step in range(length):
        page, before = standing_page(diary, step), done
        done, end = (
            _answer_step(foresight, simulation, effects, agenda, step, done),
            diary.time[page + (step + 1 < length)],
        )
        if _is_stale(simulation, fresh, page, end):
            if done == before or agenda.case[done - 1] != NONE:
                _enter(foresight, simulation, page, NONE)
            linearise_inflows(drift, simulation, foresight.options, foresight.probes, page)
            fresh = page
        if is_delayed:
            prolong(drift, simulation, page, -1.0)
        carry(drift, simulation, page, end - diary.time[page])
        is_delayed = diary.trigger[page] != NONE
        if is_delayed:
            find_delay(drift, simulation, page)
            prolong(drift, simulation, page, 1.0)
    _close_options(foresight, simulation, effects, agenda)
