"""Saying why no design holds."""

import numpy as np

from wdnd_hpc.hydraulics.assess.assessment import Assessment, Violation
from wdnd_hpc.hydraulics.assess.bottleneck import find_bottleneck
from wdnd_hpc.hydraulics.assess.static_head import find_too_high
from wdnd_hpc.model import Problem
from wdnd_hpc.text.clock import clock
from wdnd_hpc.text.messages import some


def explain_failure(problem: Problem, assessment: Assessment) -> str:
    """Why there is no design, given the assessment of the one that came closest."""
    violations = assessment.violations()
    plain = _cut_off(problem) or _too_high(problem) or _too_narrow(problem, violations)
    return plain or _closest(problem, violations)


def _cut_off(problem: Problem) -> str | None:
    network = problem.network
    thirsty = [junction for junction in network.cut_off_junctions if network.demand[:, junction].any()]
    if not thirsty:
        return None
    names = some([network.node_ids[junction] for junction in thirsty])
    return f"Closed pipes cut junction {names} off from every source. Open a pipe, or remove the demand."


def _too_high(problem: Problem) -> str | None:
    if (found := find_too_high(problem)) is None:
        return None
    network, (junction, needed, count, period) = problem.network, found
    highest = network.source_head.max(axis=1)
    source = network.node_ids[network.junction_count + int(network.source_head[period].argmax())]
    when = f" at {clock(int(network.period_times[period]))}" if np.ptp(highest) > 0 else ""
    others = f", and so are {count - 1:,} more" if count > 2 else ", and so is one more" * (count - 1)
    return (
        f"Junction {network.node_ids[junction]} is too high for any reservoir{others}. It needs a head of "
        f"{needed:,.2f} m ({problem.limits.min_pressure[junction]:g} m of pressure), but the "
        f"highest source, {source}, has {highest[period]:,.2f} m{when}. "
        "Lower its minimum pressure, or raise the source."
    )


def _too_narrow(problem: Problem, violations: list[Violation]) -> str | None:
    network = problem.network
    too_fast = next((each for each in violations if each.kind == "max_velocity"), None)
    if too_fast is None:
        return None
    period = int(np.searchsorted(network.period_times, too_fast.time_s, side="right")) - 1
    if (bottleneck := find_bottleneck(problem, period)) is None:
        return None
    names = some([network.link_ids[link] for link in bottleneck.pipes])
    size, remedy = f"even at the largest size ({_largest_mm(problem):g} mm)", "Add a larger size"
    if not np.isin(bottleneck.pipes, problem.sized).any():
        size, remedy = "at its fixed size", "Let it be sized"
    return (
        f"The feed through pipe {names} is too small {size}: it must carry {bottleneck.flow * 1000:,.1f} L/s "
        f"at {clock(too_fast.time_s)}, and at {too_fast.limit:g} m/s it carries "
        f"{bottleneck.capacity * 1000:,.1f}. {remedy}, or raise the maximum velocity."
    )


def _largest_mm(problem: Problem) -> float:
    return float(problem.catalogue.diameter[-1] * 1000)


def _closest(problem: Problem, violations: list[Violation]) -> str:
    network, worst = problem.network, violations[0]
    if worst.kind != "min_pressure":
        advice = ""
    elif network.demand[:, network.node_ids.index(str(worst.id))].any():
        advice = f" Try a lower minimum, or a size above the largest, {_largest_mm(problem):g} mm."
    else:
        advice = f" Junction {worst.id} has no demand, so it may deserve its own limit (--pressure-limits)."
    others = [str(each.id) for each in violations[1:] if each.kind == worst.kind]
    alike = f" That limit is also missed at {some(others)}." if others else ""
    return f"In the design that came closest, {worst}.{alike}{advice}"
