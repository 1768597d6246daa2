"""Solving the load cases, each from the standing day's state at its time."""

from wdnd_hpc.compiled.kernel import inline, kernel, routine
from wdnd_hpc.compiled.lanes import spread
from wdnd_hpc.hydraulics.engine import HYDRAULIC_SOLVES, UNSOLVED_VIOLATION
from wdnd_hpc.hydraulics.operated.day.case_sets import impose
from wdnd_hpc.hydraulics.operated.day.controls import DAY
from wdnd_hpc.hydraulics.operated.day.diary import copy, read_page, standing_page
from wdnd_hpc.hydraulics.operated.day.duties import SLACK
from wdnd_hpc.hydraulics.operated.day.limits import CASE_WINDOWS, DAY_WINDOWS, misses_now
from wdnd_hpc.hydraulics.operated.day.simulation import Simulation, set_sources, solve
from wdnd_hpc.hydraulics.operated.steady.layout import NONE
from wdnd_hpc.hydraulics.operated.steady.newton import converge
from wdnd_hpc.hydraulics.operated.steady.supply import find_stranded, heads_and_cut_offs


@inline
def _simulated_time(simulation: Simulation, case_set: int) -> int:
    """Where the days repeat, the standing one may have ended sooner."""
    diary, time = simulation.diary, simulation.cases.time[case_set]
    last = diary.time[standing_page(diary, diary.length[diary.standing[0]] - 1)]
    return time if time <= last or last >= simulation.clock.duration else last - (last - time) % DAY


@routine
def step_of(simulation: Simulation, case_set: int) -> int:
    """The standing day's step in which a set of cases begins."""
    diary, time, step = simulation.diary, _simulated_time(simulation, case_set), 0
    while step + 1 < diary.length[diary.standing[0]] and diary.time[standing_page(diary, step + 1)] <= time:
        step += 1
    return step


@routine
def _find_calm(simulation: Simulation, case_set: int) -> None:
    steady, tanks, cases, diary = simulation.steady, simulation.tanks, simulation.cases, simulation.diary
    page, count = standing_page(diary, step_of(simulation, case_set)), steady.graph.switch_count
    read_page(diary, steady, page)
    seconds = _simulated_time(simulation, case_set) - diary.time[page]
    for tank in range(tanks.count):
        volume = diary.volume[page * tanks.count + tank] + diary.inflow[page * tanks.count + tank] * seconds
        tanks.volume[tank] = min(volume, tanks.most_volume[tank])
        tanks.is_bottomless[tank] = volume < tanks.least_volume[tank] and tanks.must_keep_water[tank]
    set_sources(simulation, steady.loads.first_set + case_set)
    impose(cases, steady, case_set, NONE)
    copy(steady.switches.status, cases.calm_status, count)
    copy(steady.switches.setting, cases.calm_setting, count)
    copy(steady.unknowns, cases.calm_unknowns, steady.unknown_count)
    if converge(steady, False) >= 0:
        copy(steady.switches.status, cases.calm_status, count)
        copy(steady.unknowns, cases.calm_unknowns, steady.unknown_count)
    cases.calm_set[0] = case_set


@routine
def solve_case(simulation: Simulation, case: int) -> bool:
    """Set `Cases.calm_set` to NONE first, if the standing day is a new one."""
    steady, cases = simulation.steady, simulation.cases
    if cases.calm_set[0] != cases.owner[case]:
        _find_calm(simulation, cases.owner[case])
    copy(cases.calm_unknowns, steady.unknowns, steady.unknown_count)
    copy(cases.calm_status, steady.switches.status, steady.graph.switch_count)
    copy(cases.calm_setting, steady.switches.setting, steady.graph.switch_count)
    impose(cases, steady, cases.owner[case], case)
    return solve(simulation, False) != NONE


@inline
def _judge(simulation: Simulation, case: int, in_full: bool) -> float:
    steady, limits, case_set = simulation.steady, simulation.limits, simulation.cases.owner[case]
    find_stranded(simulation.supply, steady)
    window, step = DAY_WINDOWS + case % CASE_WINDOWS, case if in_full else NONE
    return heads_and_cut_offs(simulation.supply, steady) + misses_now(
        limits, steady, 1 + case_set, window, step
    )


@kernel
def try_cases(simulation: Simulation, in_full: bool) -> float:
    """The worst violation. Unless it is wanted `in_full`, with a survey, the first."""
    cases, worst = simulation.cases, 0.0
    cases.calm_set[0], limits = NONE, simulation.limits
    for row in range(limits.row_count - limits.first_duty_row):  # duties are for the normal day
        limits.duties.miss[row] = spread(SLACK)
    for place in range(cases.count):
        case = place if in_full else cases.order[place]
        simulation.counters[HYDRAULIC_SOLVES] += 1
        if not solve_case(simulation, case):
            return UNSOLVED_VIOLATION
        worst = max(worst, _judge(simulation, case, in_full))
        if worst > 0 and not in_full:
            for later in range(place, 0, -1):
                cases.order[later] = cases.order[later - 1]
            cases.order[0] = case
            break
    return min(worst, UNSOLVED_VIOLATION / 2)
