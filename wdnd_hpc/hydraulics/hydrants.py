"""What each hydrant gives: the pressure left at its flow, and the most flow that keeps the fire's limits."""

from collections.abc import Callable
from functools import cache

from scipy.optimize import brentq

from wdnd_hpc.hydraulics.assess.assessment import Assessment
from wdnd_hpc.hydraulics.assess.observed import TOLERANCE
from wdnd_hpc.hydraulics.assess.reading import Reading
from wdnd_hpc.hydraulics.assess.violation import is_violation
from wdnd_hpc.hydraulics.epanet.trial import Trial
from wdnd_hpc.model import Problem

PRECISION = 1e-3
MOST_TIMES = 1000.0
"""Times the flow that is asked for. More is not looked for."""
_POWER = 1.852


def _most_load(miss: Callable[[float], float]) -> float:
    """Where the miss passes zero. A load is (flow / flow asked)^1.852, in which it is almost straight."""
    low, high = 0.0, 1.0
    while miss(high) <= 0 and high < MOST_TIMES**_POWER:
        low, high = high, high * 8
    if miss(high) <= 0 or miss(low) > 0:
        return high if miss(high) <= 0 else 0.0
    return max(low, float(brentq(miss, low, high, xtol=1e-9, rtol=PRECISION)) * (1 - PRECISION))


def _figures(
    trial: Trial, reading: Reading, case: int, hydrant: int, flow: float, elevation: float
) -> dict[str, float]:
    @cache
    def miss(load: float) -> float:
        period, findings = trial.case(case, flow * load ** (1 / _POWER))
        has_failed = not period.converged or any(map(is_violation, findings))
        return 1e6 if has_failed else max(reading.worst_miss(period) - TOLERANCE, -1e6)

    return {
        "flow_l_s": 1000 * flow,
        "pressure_m": float(trial.case(case)[0].head[hydrant] - elevation),
        "available_l_s": 1000 * flow * _most_load(miss) ** (1 / _POWER),
    }


def hydrant_figures(problem: Problem, trial: Trial, seen: Assessment) -> dict[str, dict[str, float]]:
    """By junction ID. The trial must have just been assessed."""
    network, figures, first = problem.network, {}, 0
    for cases, reading in zip(problem.cases, seen.readings[1:], strict=False):
        for place, hydrant in enumerate(cases.hydrant.tolist() if cases.kind == "fire" else ()):
            flow, elevation = float(cases.flow[place]), network.elevation[hydrant]
            figures[network.node_ids[hydrant]] = _figures(
                trial, reading, first + place, hydrant, flow, elevation
            )
        first += len(cases)
    return figures
