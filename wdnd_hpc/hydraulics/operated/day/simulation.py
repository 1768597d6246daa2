"""A design's whole day, step by step as EPANET takes it."""

import math

from wdnd_hpc.compiled.kernel import inline, kernel, routine
from wdnd_hpc.compiled.lanes import WIDTH, lane
from wdnd_hpc.compiled.struct import Array, Struct, onwards
from wdnd_hpc.hydraulics.engine import HYDRAULIC_SOLVES, UNSOLVED_VIOLATION, new_counters
from wdnd_hpc.hydraulics.operated.day.case_sets import Cases, new_cases
from wdnd_hpc.hydraulics.operated.day.clock import Clock, load_at, new_clock, next_event, pass_time
from wdnd_hpc.hydraulics.operated.day.controls import (
    DAY,
    Controls,
    apply_controls,
    apply_pressure_controls,
    new_controls,
)
from wdnd_hpc.hydraulics.operated.day.diary import (
    UNLIKE,
    Diary,
    copy,
    like_page,
    new_diary,
    new_page,
    sign,
    start_from,
    write_page,
)
from wdnd_hpc.hydraulics.operated.day.duties import check_switches, check_tanks
from wdnd_hpc.hydraulics.operated.day.limits import (
    DAY_WINDOWS,
    Limits,
    clear_survey,
    fit_limits,
    misses_now,
    new_limits,
)
from wdnd_hpc.hydraulics.operated.day.rules import Rules, give_setting, new_rules
from wdnd_hpc.hydraulics.operated.day.tanks import (
    Tanks,
    measure_inflows,
    new_tanks,
    rise_per_volume,
    set_heads,
)
from wdnd_hpc.hydraulics.operated.steady.devices import figures_of
from wdnd_hpc.hydraulics.operated.steady.friction import CREEP, fit, row_of
from wdnd_hpc.hydraulics.operated.steady.layout import NONE, Layout
from wdnd_hpc.hydraulics.operated.steady.newton import converge
from wdnd_hpc.hydraulics.operated.steady.state import Steady, new_steady
from wdnd_hpc.hydraulics.operated.steady.supply import (
    Supply,
    find_stranded,
    heads_and_cut_offs,
    new_supply,
    shut_absent_pipes,
)
from wdnd_hpc.hydraulics.operated.steady.switches import CHECK_VALVE, CLOSED, USUAL_FLOW
from wdnd_hpc.model import Design, Problem

FIRST_SPEED = 300.0
"""A cold start has water in every chain at so many times the creeping speed."""
MOST_SWITCHINGS = 10
SAME_LEVEL = 1e-4


class Simulation(Struct):
    steady: Steady
    tanks: Tanks
    controls: Controls
    rules: Rules
    clock: Clock
    limits: Limits
    supply: Supply
    cases: Cases
    diary: Diary
    counters: Array


def new_simulation(problem: Problem, layout: Layout) -> Simulation:
    network, steady = problem.network, new_steady(problem, layout)
    tanks = new_tanks(problem, layout)
    return Simulation(
        steady=steady,
        tanks=tanks,
        controls=new_controls(network, layout),
        rules=new_rules(network, layout, steady.loads),
        clock=new_clock(network, steady.loads),
        limits=new_limits(problem, layout, steady),
        supply=new_supply(problem, layout),
        cases=new_cases(problem, layout, steady),
        diary=new_diary(network, steady, tanks),
        counters=new_counters(),
    )


@routine
def _start_cold(simulation: Simulation) -> None:
    steady, tanks = simulation.steady, simulation.tanks
    graph, switches = steady.graph, steady.switches
    for k in range(steady.unknown_count):
        steady.unknowns[k] = 0
    for chain in range(graph.chain_count):
        switch = chain - graph.first_switch
        if switch < 0 or switches.kind[switch] <= CHECK_VALVE:
            creep = row_of(steady.pipes.fitted, graph.first_row[chain // WIDTH])[CREEP]
            steady.flow[chain] = FIRST_SPEED * lane(creep, chain % WIDTH)
        else:
            steady.flow[chain] = figures_of(switches, switch)[USUAL_FLOW]
    for switch in range(graph.switch_count):
        switches.status[switch], switches.setting[switch] = (
            switches.first_status[switch],
            switches.first_setting[switch],
        )
        if switches.is_shut[switch] or switches.status[switch] <= CLOSED:
            switches.status[switch], steady.flow[graph.first_switch + switch] = CLOSED, 0.0
    copy(tanks.first_volume, tanks.volume, tanks.count)
    for tank in range(tanks.count):
        tanks.inflow[tank], tanks.last_inflow[tank], tanks.is_bottomless[tank] = 0.0, 0.0, False
    set_heads(tanks, steady)


@inline
def _enter(simulation: Simulation, time: int) -> None:
    steady, loads = simulation.steady, simulation.steady.loads
    steady.load[0] = load_at(simulation.clock, loads, time)
    speed = onwards(loads.speed, steady.load[0] * steady.graph.switch_count)
    for switch in range(steady.graph.switch_count):
        if not math.isnan(speed[switch]):
            give_setting(steady, switch, speed[switch])
    apply_controls(simulation.controls, simulation.tanks, steady, time)


@routine
def set_sources(simulation: Simulation, load: int) -> None:
    steady, loads = simulation.steady, simulation.steady.loads
    set_heads(simulation.tanks, steady)
    for k in range(loads.reservoir_count):
        steady.head[loads.reservoir[k]] = loads.reservoir_head[load * loads.reservoir_count + k]


@routine
def solve(simulation: Simulation, is_balanced: bool) -> int:
    """How often controls on pressures have acted, or NONE if there is no solution."""
    for switching in range(MOST_SWITCHINGS):
        if converge(simulation.steady, is_balanced and not switching) < 0:
            break
        if not apply_pressure_controls(simulation.controls, simulation.steady):
            return switching
    return NONE


@routine
def _take_step(simulation: Simulation, time: int, page: int, last_like: int) -> tuple[bool, int]:
    """Whether it is solved, and the like step that it started from."""
    steady, diary = simulation.steady, simulation.diary
    _enter(simulation, time)
    diary.time[page], diary.signature[page] = time, sign(steady, simulation.tanks)
    like = like_page(diary, time, steady.load[0], diary.signature[page])
    if like != NONE:
        same_switches = last_like != NONE and diary.signature[page - 1] == diary.signature[page]
        start_from(diary, steady, like, last_like if same_switches else NONE)
    set_sources(simulation, steady.load[0])
    simulation.counters[HYDRAULIC_SOLVES] += 1
    switchings = solve(simulation, like != NONE)
    if switchings:
        diary.signature[page] = UNLIKE
    return switchings != NONE, like


@inline
def _repeats(simulation: Simulation, page: int, day_before: int) -> bool:
    """Whether all is as it was a day ago, so that the days to come would add nothing."""
    diary, tanks = simulation.diary, simulation.tanks
    same = diary.time[page] - DAY == diary.time[day_before] >= simulation.clock.daily_from
    same &= diary.signature[page] == diary.signature[day_before] != UNLIKE
    for tank in range(tanks.count):
        gained = tanks.volume[tank] - diary.volume[day_before * tanks.count + tank]
        same &= abs(gained) * rise_per_volume(tanks, tank, tanks.volume[tank]) <= SAME_LEVEL
    return same


@inline
def _judge(simulation: Simulation, time: int, step: int, is_last: bool, is_wary: bool) -> float:
    steady, limits, window = simulation.steady, simulation.limits, time % DAY * DAY_WINDOWS // DAY
    check_tanks(limits.duties, simulation.tanks, steady, is_last, is_wary)
    check_switches(limits.duties, steady, simulation.tanks.count, time)
    return heads_and_cut_offs(simulation.supply, steady) + misses_now(limits, steady, 0, window, step)


@kernel
def simulate(simulation: Simulation, design: Design, in_full: bool, haste: float) -> float:
    """The violation, with the tanks' levels moving `haste` times as fast as they should.

    Unless it is wanted `in_full`, with a survey, it ends at the first step that misses a limit. A day that
    reaches its end becomes the standing one.
    """
    steady, tanks, clock, diary = simulation.steady, simulation.tanks, simulation.clock, simulation.diary
    fit(steady.pipes, design)
    fit_limits(simulation.limits, steady.pipes)
    shut_absent_pipes(steady)
    find_stranded(simulation.supply, steady)
    _start_cold(simulation)
    if in_full:
        clear_survey(simulation.limits)
    time, worst, like, day_before = 0, 0.0, NONE, new_page(diary, 0)
    for step in range(diary.capacity):
        page = new_page(diary, step)
        solved, like = _take_step(simulation, time, page, like)
        if not solved:
            break
        measure_inflows(tanks, steady, haste)
        write_page(diary, steady, tanks, page)
        is_last = time >= clock.duration
        if (clock.duration - time) % DAY == 0:
            is_last, day_before = is_last or _repeats(simulation, page, day_before), page
        worst = max(worst, _judge(simulation, time, step if in_full else NONE, is_last, haste != 1))
        if worst > 0 and not in_full:
            return worst
        if is_last:
            diary.standing[0] = 1 - diary.standing[0]
            diary.length[diary.standing[0]] = step + 1
            return min(worst, UNSOLVED_VIOLATION / 2)
        seconds, trigger = next_event(clock, simulation.controls, tanks, steady, time)
        reached, behind_rule = pass_time(clock, simulation.rules, tanks, steady, time, time + seconds)
        diary.trigger[page] = trigger if reached == time + seconds and trigger != NONE else behind_rule
        time = reached
    return UNSOLVED_VIOLATION
