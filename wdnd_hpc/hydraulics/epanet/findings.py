"""The faults that a simulation has shown, and what each weighs in a violation."""

import numpy as np

from wdnd_hpc.compiled.kernel import routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.model import Network
from wdnd_hpc.model.limits import Duties, Fault

TIME, VALUE, LIMIT, COUNTS = range(4)
"""What is noted of a fault. `COUNTS` is 0 until it is seen, 1 while it is excused, and then 2."""


class Findings(Struct):
    place_count: int
    """Nodes or links, whichever are more."""
    is_excused: Array
    """(faults, places)."""
    noted: Array
    """(faults, places, 4): each fault where it first occurs, or where it first counts."""
    has_any: Array


def new_findings(network: Network, duties: Duties | None) -> Findings:
    """Without duties, only a simulation that makes or loses water fails."""
    count = max(network.node_count, network.link_count)
    is_excused = np.zeros((len(Fault), count), dtype=np.bool_)
    is_excused[Fault.SPILLS if duties else Fault.LOW_AT_END :] = True
    for fault, place in duties.excused if duties else ():
        is_excused[fault, place] = True
    return Findings(count, is_excused, np.zeros((len(Fault), count, 4)), np.zeros(1, dtype=np.bool_))


def forget(findings: Findings) -> None:
    if findings.has_any[0]:
        findings.noted[:], findings.has_any[0] = 0, False


@routine
def note(
    findings: Findings, fault: int, place: int, figures: tuple[float, float, float], weight: float
) -> float:
    """Note a fault's time, value and limit. Returns its weight, in metres of head: 0 if it is excused."""
    at = fault * findings.place_count + place
    weight = 0.0 if findings.is_excused[at] else weight
    counts = 2 if weight > 0 else 1
    if findings.noted[4 * at + COUNTS] < counts:
        for k in range(COUNTS):
            findings.noted[4 * at + k] = figures[k]
        findings.noted[4 * at + COUNTS], findings.has_any[0] = counts, True
    return weight
