"""The normal day, step by step under watch, and the state that it hands to each set of cases.

Tank levels are straight between steps:  h(t) = h(t₀) + (t - t₀) / (t₁ - t₀) × (h(t₁) - h(t₀)).
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel, routine
from wdnd_hpc.compiled.struct import Array, Struct, onwards
from wdnd_hpc.epanet.codes import SETTING, STATE
from wdnd_hpc.hydraulics.engine import UNSOLVED_VIOLATION
from wdnd_hpc.hydraulics.epanet.simulation import MOST_STEPS, enter_period
from wdnd_hpc.hydraulics.epanet.site import close_shut_links, link_value, reset_emitters
from wdnd_hpc.hydraulics.epanet.supply import flood
from wdnd_hpc.hydraulics.epanet.tanks import audit_end_levels
from wdnd_hpc.hydraulics.epanet.watch import Watch, audit
from wdnd_hpc.model import Problem

ENDED = -1.0
STEP, PERIOD, TIME = range(3)
"""The places in `Day.position`: the next step's number, and the period and time of the last."""


class Seeds(Struct):
    """A row for each set of cases."""

    count: int
    time: Array
    link_count: int
    link: Array
    """The pumps, the valves, and the pipes that are opened and closed."""
    state: Array
    setting: Array
    level: Array
    """By tank."""


class Day(Struct):
    watch: Watch
    seeds: Seeds
    period_count: int
    period_times: Array
    demand: Array
    position: Array


def new_day(problem: Problem, watch: Watch) -> Day:
    network, times = problem.network, np.array([cases.time for cases in problem.cases], dtype=np.int64)
    links = np.flatnonzero(~network.is_pipe | network.is_operated)
    state, setting = np.zeros((2, len(times), len(links)))
    seeds = Seeds(
        len(times), times, len(links), links, state, setting, np.zeros((len(times), watch.tanks.count))
    )
    position = np.zeros(3, dtype=np.int64)
    return Day(watch, seeds, network.period_count, network.period_times, network.demand, position)


@inline
def _sow(day: Day, before: int, time: int) -> None:
    seeds, site, tanks = day.seeds, day.watch.site, day.watch.tanks
    for row in range(seeds.count):
        if time > seeds.time[row] <= before:
            continue
        share = 1.0 if time <= seeds.time[row] else (seeds.time[row] - before) / (time - before)
        for tank in range(tanks.count):
            at, level = row * tanks.count + tank, site.head[tanks.node[tank]] - tanks.bottom[tank]
            seeds.level[at] = level if share == 1 else seeds.level[at] + share * (level - seeds.level[at])
        for place in range(seeds.link_count if share == 1 else 0):
            seeds.state[row * seeds.link_count + place] = link_value(site, seeds.link[place], STATE)
            seeds.setting[row * seeds.link_count + place] = link_value(site, seeds.link[place], SETTING)


@routine
def _step(day: Day, in_full: bool) -> float:
    watch, site, position = day.watch, day.watch.site, day.position
    number, before = position[STEP], position[TIME]
    if number == 0:
        reset_emitters(site)
        flood(watch.supply, site, watch.supply.is_joined, False)
    if not enter_period(site.simulation, number):
        return ENDED
    if number == 0:
        close_shut_links(site)
        position[PERIOD] = time = before = 0
    elif site.simulation.period_count:
        time = day.period_times[number]
    else:
        time = before + site.simulation.seconds[0]
    while position[PERIOD] + 1 < day.period_count and day.period_times[position[PERIOD] + 1] <= time:
        position[PERIOD] += 1
    position[STEP], position[TIME] = number + 1, time
    demand = onwards(day.demand, position[PERIOD] * site.junction_count)
    violation = audit(watch, 0, demand, (number, position[PERIOD], float(time - before)), in_full)
    _sow(day, before, time)
    return violation


@routine
def _finish(day: Day) -> float:
    return audit_end_levels(day.watch.tanks, day.watch.site, day.watch.findings, float(day.position[TIME]))


@kernel
def run_day(day: Day, enough: float, most_steps: int) -> tuple[float, bool]:
    """Go on for so many steps, or until one has a violation above `enough`.

    Returns the worst violation of those steps, and whether there are more. Set `position[STEP]` to 0 first.
    """
    worst = 0.0
    for _ in range(min(most_steps, MOST_STEPS + 2)):
        violation = _step(day, most_steps == 1)
        if violation == ENDED:
            return max(worst, _finish(day)), False
        worst = max(worst, violation)
        if worst > enough or worst == UNSOLVED_VIOLATION:
            break
    return worst, True
