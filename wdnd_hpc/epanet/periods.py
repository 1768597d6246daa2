"""The periods that EPANET solves, with the demands and source heads of each."""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.project import EpanetError, Project
from wdnd_hpc.model import Floats, Indices


class Periods(NamedTuple):
    times: Indices
    demand: Floats
    source_head: Floats
    timeline: tuple[Indices, Indices] | None = None


def step_times(project: Project) -> Indices:
    """The times of EPANET's steps, less those that tanks add when they fill or empty."""
    project.call("initH", codes.FRESH_FLOWS)
    times = [0]
    while step := project.seconds("nextH"):
        times.append(times[-1] + step)
    return np.array(times, dtype=np.int64)


def multipliers(project: Project, pattern: int, slots: Indices) -> Floats:
    """A pattern's value in each pattern period. Pattern 0 is constant."""
    if pattern == 0:
        return np.ones(len(slots))
    length = project.integer("getpatternlen", pattern)
    values = np.array([project.number("getpatternvalue", pattern, place + 1) for place in range(length)])
    return values[slots % length]


def _default_pattern(project: Project) -> int:
    try:
        return int(project.number("getoption", codes.DEFAULT_PATTERN))
    except EpanetError:  # before version 2.3, each demand names it itself
        return 0


def _demands(project: Project, junction_count: int, slots: Indices) -> Floats:
    scale = project.number("getoption", codes.DEMAND_MULTIPLIER) * project.units.flow
    demand = np.zeros((junction_count, len(slots)))
    patterns: dict[int, Floats] = {}
    default = _default_pattern(project)
    for junction in range(1, junction_count + 1):
        for category in range(1, project.integer("getnumdemands", junction) + 1):
            pattern = project.integer("getdemandpattern", junction, category) or default
            if pattern not in patterns:
                patterns[pattern] = multipliers(project, pattern, slots) * scale
            demand[junction - 1] += project.number("getbasedemand", junction, category) * patterns[pattern]
    return demand.T


def _source_heads(project: Project, sources: range, slots: Indices) -> Floats:
    project.call("initH", codes.FRESH_FLOWS)
    patterns = project.node_values(codes.PATTERN, sources).astype(int).tolist()
    factors = np.column_stack([multipliers(project, pattern, slots) for pattern in patterns])
    return factors * project.node_values(codes.HEAD, sources) * project.units.length


def pattern_slots(project: Project, times: Indices) -> Indices:
    """The pattern period that each time falls in."""
    start = project.seconds("gettimeparam", codes.PATTERN_START)
    return (times + start) // project.seconds("gettimeparam", codes.PATTERN_STEP)


def read_periods(project: Project, times: Indices, junction_count: int, *, drop_repeats: bool) -> Periods:
    """What the network must carry at each of the times."""
    slots = pattern_slots(project, times)
    demand = _demands(project, junction_count, slots)
    heads = _source_heads(project, range(junction_count + 1, project.count(codes.NODE_COUNT) + 1), slots)
    if not drop_repeats:
        return Periods(times, np.ascontiguousarray(demand), heads)
    numbers: dict[bytes, int] = {}
    states = (demand[step].tobytes() + heads[step].tobytes() for step in range(len(times)))
    period = np.array([numbers.setdefault(state, len(numbers)) for state in states])
    kept = np.unique(period, return_index=True)[1]
    return Periods(times[kept], np.ascontiguousarray(demand[kept]), heads[kept], (times, period))
