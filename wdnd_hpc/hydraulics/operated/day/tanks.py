"""The water in the tanks. Over a step, each fills or drains at the rate that it had when the step began."""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.epanet.units import FOOT
from wdnd_hpc.hydraulics.operated.steady.curves import Curves, new_curves, segment
from wdnd_hpc.hydraulics.operated.steady.layout import Layout
from wdnd_hpc.hydraulics.operated.steady.state import Steady, datum_of
from wdnd_hpc.hydraulics.operated.steady.statuses import HEAD_TOLERANCE
from wdnd_hpc.hydraulics.operated.steady.switches import CLOSED
from wdnd_hpc.model import Bools, Problem
from wdnd_hpc.model.equipment import Curve
from wdnd_hpc.model.limits import Fault

STILL = 1e-6 * FOOT**3
"""A tank with less flow than this is not expected to reach any level."""
NEVER = 2**40


class Tanks(Struct):
    count: int
    node: Array
    head_by_volume: Curves
    lowest_head: Array
    highest_head: Array
    least_volume: Array
    most_volume: Array
    first_volume: Array
    overflows: Array
    volume: Array
    inflow: Array
    last_inflow: Array
    must_keep_water: Array
    is_bottomless: Array
    """Once such a tank has water, running empty fails the design. Its level sinks on, to show how badly."""


def is_excused(problem: Problem, fault: Fault, places: list[int]) -> Bools:
    duties = problem.limits.duties
    return np.array([not duties or (fault, place) in duties.excused for place in places], dtype=np.bool_)


def new_tanks(problem: Problem, layout: Layout) -> Tanks:
    network = problem.network
    tanks, datum = network.equipment.tanks, datum_of(network)
    return Tanks(
        count=len(tanks),
        node=layout.place[[tank.node for tank in tanks]],
        head_by_volume=new_curves(
            [Curve(tank.volume.y, tank.volume.x + tank.bottom - datum) for tank in tanks]
        ),
        lowest_head=np.array([tank.bottom + tank.min_level - datum for tank in tanks]),
        highest_head=np.array([tank.bottom + tank.max_level - datum for tank in tanks]),
        least_volume=np.array([tank.volume_at(tank.min_level) for tank in tanks]),
        most_volume=np.array([tank.volume_at(tank.max_level) for tank in tanks]),
        first_volume=np.array([tank.volume_at(tank.start_level) for tank in tanks]),
        overflows=np.array([tank.overflows for tank in tanks], dtype=np.bool_),
        volume=np.zeros(len(tanks)),
        inflow=np.zeros(len(tanks)),
        last_inflow=np.zeros(len(tanks)),
        must_keep_water=~is_excused(problem, Fault.DRAINED, [tank.node for tank in tanks]),
        is_bottomless=np.zeros(len(tanks), dtype=np.bool_),
    )


@inline
def rise_per_volume(tanks: Tanks, tank: int, volume: float) -> float:
    return segment(tanks.head_by_volume, tank, volume)[1]


@routine
def set_heads(tanks: Tanks, steady: Steady) -> None:
    for tank in range(tanks.count):
        intercept, slope = segment(tanks.head_by_volume, tank, tanks.volume[tank])
        head = steady.head[tanks.node[tank]] = intercept + slope * tanks.volume[tank]
        steady.is_full[tank] = head >= tanks.highest_head[tank] - HEAD_TOLERANCE and not tanks.overflows[tank]
        has_water = head > tanks.lowest_head[tank] + HEAD_TOLERANCE
        if has_water and tanks.must_keep_water[tank]:
            tanks.is_bottomless[tank] = True
        steady.is_empty[tank] = not (has_water or tanks.is_bottomless[tank])


@routine
def measure_inflows(tanks: Tanks, steady: Steady, haste: float) -> None:
    """What leaks through closed links does not count."""
    graph = steady.graph
    for tank in range(tanks.count):
        total = 0.0
        for k in range(graph.first_touch[tanks.node[tank]], graph.first_touch[tanks.node[tank] + 1]):
            chain = graph.touch[k] >> 1
            if steady.switches.status[chain - graph.first_switch] > CLOSED:
                total += steady.flow[chain] * (2 * (graph.touch[k] & 1) - 1)
        tanks.inflow[tank] = total * haste


@routine
def seconds_to(tanks: Tanks, tank: int, volume: float) -> int:
    """Until a tank holds a volume, to the nearest second; NEVER if that is none or fewer."""
    if abs(tanks.inflow[tank]) <= STILL:
        return NEVER
    seconds = min((volume - tanks.volume[tank]) / tanks.inflow[tank], NEVER)
    return int(seconds + 0.5) if seconds >= 0.5 else NEVER


@inline
def seconds_to_an_end(tanks: Tanks, tank: int) -> int:
    if tanks.inflow[tank] > 0:
        return seconds_to(tanks, tank, tanks.most_volume[tank])
    return NEVER if tanks.is_bottomless[tank] else seconds_to(tanks, tank, tanks.least_volume[tank])


@routine
def pour(tanks: Tanks, seconds: int) -> None:
    """As in EPANET, a tank within a second of being full is full."""
    for tank in range(tanks.count):
        inflow, least = tanks.inflow[tank], tanks.least_volume[tank]
        volume = tanks.volume[tank] + inflow * seconds
        if volume + inflow >= tanks.most_volume[tank]:
            volume = tanks.most_volume[tank]
        elif volume - inflow <= least and not tanks.is_bottomless[tank]:
            volume = least
        tanks.volume[tank], tanks.last_inflow[tank] = volume, inflow
