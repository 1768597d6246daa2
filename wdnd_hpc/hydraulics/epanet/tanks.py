"""The books of each tank, kept apart from EPANET's.

    least volume ≤ volume + inflow × step ≤ most volume,   and the next step starts from that volume

EPANET 2.2 goes on drawing from an empty tank through a pipe that loses little head, and 2.3 too if the tank
holds less than a second's water. Steps are whole seconds, so the books may be out by two seconds' flow.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.epanet.codes import DEMAND, VOLUME
from wdnd_hpc.hydraulics.epanet.findings import Findings, note
from wdnd_hpc.hydraulics.epanet.site import Site, node_value
from wdnd_hpc.model import Network
from wdnd_hpc.model.limits import Duties, Fault

SLACK_SECONDS = 2.0
MOST_GAIN = 0.01
"""The share of its capacity that a tank may gain by such rounding over a whole simulation."""
LEAST_FLOW = 1e-6
"""m³/s. Closed links leak about so much."""
WEIGHT = 10.0
"""Metres of head, for a fault and again for each tankful or metre of level by which it is missed."""


class Tanks(Struct):
    count: int
    node: Array
    bottom: Array
    least: Array
    most: Array
    """m³."""
    overflows: Array
    lowest_end: Array
    duration: float
    volume: Array
    inflow: Array
    gain: Array
    """At the last step; and what rounding has added so far."""


def new_tanks(network: Network, duties: Duties | None) -> Tanks:
    tanks = network.equipment.tanks
    volume, inflow, gain = np.zeros((3, len(tanks)))
    return Tanks(
        count=len(tanks),
        node=np.array([tank.node for tank in tanks], dtype=np.int64),
        bottom=np.array([tank.bottom for tank in tanks]),
        least=np.array([tank.volume_at(tank.min_level) for tank in tanks]),
        most=np.array([tank.volume_at(tank.max_level) for tank in tanks]),
        overflows=np.array([tank.overflows for tank in tanks], dtype=np.bool_),
        lowest_end=duties.lowest_end if duties else np.full(len(tanks), -np.inf),
        duration=float(max(network.operation.times.duration, 1)),
        volume=volume,
        inflow=inflow,
        gain=gain,
    )


@inline
def _audit_step(
    tanks: Tanks, findings: Findings, tank: int, volume: float, time: float, step: float
) -> float:
    """For the step that has just ended, and left this volume."""
    node, inflow, least, most = tanks.node[tank], tanks.inflow[tank], tanks.least[tank], tanks.most[tank]
    due, capacity = tanks.volume[tank] + inflow * step, most - least + 1e-3
    slack = SLACK_SECONDS * abs(inflow) + LEAST_FLOW * step + 1e-6 * capacity
    made = max(max(volume, least) - due, 0.0)
    tanks.gain[tank] += made
    if (
        made > slack
        or tanks.gain[tank] > MOST_GAIN * capacity + SLACK_SECONDS * abs(inflow) + LEAST_FLOW * time
    ):
        since = time - step + min(max(tanks.volume[tank] - least, 0.0) / (abs(inflow) + 1e-12), step)
        return note(findings, Fault.OVERDRAWN, node, (since, made, 0.0), WEIGHT * (1 + made / capacity))
    if due > most + slack:
        fault = Fault.SPILLS if tanks.overflows[tank] else Fault.OVERFILLED
        return note(
            findings, fault, node, (time - step, due - most, 0.0), WEIGHT * (1 + (due - most) / capacity)
        )
    return 0.0


@routine
def audit_tanks(tanks: Tanks, site: Site, findings: Findings, time: float, step: float) -> float:
    """What the tanks add to the violation of a solved step. `step` is the last one's length, or 0."""
    total = 0.0
    for tank in range(tanks.count):
        node = tanks.node[tank]
        volume = node_value(site, node, VOLUME) * site.simulation.metres**3
        inflow = node_value(site, node, DEMAND) * site.flow_unit
        if step > 0:
            total += _audit_step(tanks, findings, tank, volume, time, step)
        else:
            tanks.gain[tank] = 0.0
        left = volume - tanks.least[tank]
        if inflow < -LEAST_FLOW and left < -inflow / 2:
            total += note(findings, Fault.OVERDRAWN, node, (time, 0.0, 0.0), WEIGHT)
        if step > 0 and tanks.inflow[tank] < -LEAST_FLOW and left < -SLACK_SECONDS * tanks.inflow[tank]:
            total += note(
                findings, Fault.DRAINED, node, (time, 0.0, 0.0), WEIGHT * (2 - time / tanks.duration)
            )
        tanks.volume[tank], tanks.inflow[tank] = max(volume, tanks.least[tank]), inflow
    return total


@routine
def audit_end_levels(tanks: Tanks, site: Site, findings: Findings, time: float) -> float:
    total = 0.0
    for tank in range(tanks.count):
        level, lowest = site.head[tanks.node[tank]] - tanks.bottom[tank], tanks.lowest_end[tank]
        if level < lowest:
            weight = WEIGHT * (lowest - level)
            total += note(findings, Fault.LOW_AT_END, tanks.node[tank], (time, level, lowest), weight)
    return total
