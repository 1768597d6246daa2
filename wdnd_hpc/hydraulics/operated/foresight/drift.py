"""How each option would have changed the water in each tank, carried through the standing design's day.

    d drift / dt = the option's direct effect on the inflow + Σ coupling[tank, other] × drift[other]

A step that ends as a tank reaches some level ends later by  delay = -drift / inflow  of that tank. All tanks
keep their old inflows for so much longer. That is how a smaller pipe keeps a pump running.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import WIDTH, Lanes, lane, larger, smaller, spread
from wdnd_hpc.compiled.struct import Array, Struct, lane_array, onwards
from wdnd_hpc.hydraulics.operated.day.simulation import Simulation
from wdnd_hpc.hydraulics.operated.day.tanks import rise_per_volume
from wdnd_hpc.hydraulics.operated.foresight.options import Options, direct_effects
from wdnd_hpc.hydraulics.operated.foresight.probes import (
    Probes,
    clear,
    probe_flow,
    response_to_source,
    solve_probes,
)

LONGEST_DELAY = 7200.0
WEAK_COUPLING = 1e-3
"""A tank that takes less than this share of another's drift within a step is taken to ignore it."""


class Drift(Struct):
    """Its rows are those of the options that lie on chains: no other moves any water."""

    row_count: int
    volume: Array
    next_volume: Array
    inflow: Array
    """(tanks, option rows)."""
    coupling: Array
    delay: Array


def new_drift(simulation: Simulation) -> Drift:
    graph, count = simulation.steady.graph, simulation.tanks.count
    rows = 2 * int(graph.first_row[-1])
    volume, next_volume, inflow = lane_array(3, count, rows)
    return Drift(rows, volume, next_volume, inflow, np.zeros((count, count)), lane_array(rows))


@routine
def clear_drift(drift: Drift, tank_count: int) -> None:
    for row in range(tank_count * drift.row_count):
        drift.volume[row] = spread(0)


@inline
def rise_at(simulation: Simulation, page: int, tank: int) -> float:
    tanks = simulation.tanks
    return rise_per_volume(tanks, tank, simulation.diary.volume[page * tanks.count + tank])


@routine
def linearise_inflows(
    drift: Drift, simulation: Simulation, options: Options, probes: Probes, page: int
) -> None:
    steady, tanks, graph = simulation.steady, simulation.tanks, simulation.steady.graph
    for first in range(0, tanks.count, WIDTH):
        count = min(WIDTH, tanks.count - first)
        clear(probes, graph)
        for k in range(count):
            for each in range(
                graph.first_touch[tanks.node[first + k]], graph.first_touch[tanks.node[first + k] + 1]
            ):
                probe_flow(probes, steady, k, graph.touch[each] >> 1, 2.0 * (graph.touch[each] & 1) - 1)
        solve_probes(probes, steady)
        for k in range(count):
            direct_effects(
                options, steady, probes.influence, k, onwards(drift.inflow, (first + k) * drift.row_count)
            )
        for other in range(tanks.count):
            per_volume = response_to_source(probes, graph, tanks.node[other]) * rise_at(
                simulation, page, other
            )
            for k in range(count):
                drift.coupling[(first + k) * tanks.count + other] = lane(per_volume, k)


@inline
def _spills(simulation: Simulation, page: int, tank: int) -> bool:
    tanks, diary, at = simulation.tanks, simulation.diary, page * simulation.tanks.count + tank
    return diary.volume[at] >= tanks.most_volume[tank] and diary.inflow[at] >= 0


@inline
def _within(x: Lanes, bound: float) -> Lanes:
    return larger(smaller(x, bound), -bound)


@routine
def add_rows(target: Array, source: Array, factor: float, count: int) -> None:
    for row in range(count):
        target[row] += source[row] * factor


@routine
def carry(drift: Drift, simulation: Simulation, page: int, seconds: int) -> None:
    """Over one step. A tank that would settle within it is damped, where EPANET's own steps overshoot."""
    tanks, rows = simulation.tanks, drift.row_count
    for tank in range(tanks.count):
        own, coupling = onwards(drift.next_volume, tank * rows), onwards(drift.coupling, tank * tanks.count)
        span = seconds / max(1.0, -seconds * coupling[tank])
        for row in range(rows):
            own[row] = drift.volume[tank * rows + row] + drift.inflow[tank * rows + row] * span
        for other in range(tanks.count):
            if other == tank or abs(coupling[other]) * 3600 > WEAK_COUPLING:
                add_rows(own, onwards(drift.volume, other * rows), coupling[other] * span, rows)
    for tank in range(tanks.count):
        room = 0.0 if _spills(simulation, page, tank) else tanks.most_volume[tank] - tanks.least_volume[tank]
        for row in range(tank * rows, (tank + 1) * rows):
            drift.volume[row] = _within(drift.next_volume[row], room)


@routine
def find_delay(drift: Drift, simulation: Simulation, page: int) -> None:
    """Of the end of a step that has a trigger."""
    tank = simulation.diary.trigger[page]
    inflow = simulation.diary.inflow[page * simulation.tanks.count + tank]
    for row in range(drift.row_count):
        drift.delay[row] = _within(drift.volume[tank * drift.row_count + row] / -inflow, LONGEST_DELAY)


@routine
def prolong(drift: Drift, simulation: Simulation, page: int, sign: float) -> None:
    """Let a step's inflows run for longer by the delay, or with a sign of -1 for less."""
    tanks = simulation.tanks
    for tank in range(tanks.count):
        if not _spills(simulation, page, tank):
            inflow = sign * simulation.diary.inflow[page * tanks.count + tank]
            add_rows(onwards(drift.volume, tank * drift.row_count), drift.delay, inflow, drift.row_count)
