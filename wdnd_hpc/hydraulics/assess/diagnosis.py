"""The causes for which no design can hold, where they are certain."""

import numpy as np

from wdnd_hpc.hydraulics.assess.bottleneck import find_bottleneck
from wdnd_hpc.hydraulics.assess.static_head import find_too_high
from wdnd_hpc.hydraulics.assess.violation import Violation
from wdnd_hpc.model import Bools, Indices, Network, Problem
from wdnd_hpc.text.clock import clock
from wdnd_hpc.text.messages import some

ADD_PRESSURE_AT = 'Add --pressure-at customers (in a problem file, pressure_at = "customers").'


def certain_cause(problem: Problem, violations: list[Violation]) -> str | None:
    """A feed that is too narrow is looked for only at the time of one of the violations."""
    return (
        _cut_off(problem)
        or _cut_off_in_a_case(problem)
        or _too_high(problem)
        or _too_narrow(problem, violations)
    )


def link_kind(network: Network, link: int) -> str:
    if network.is_pipe[link]:
        return "check valve" if network.is_one_way[link] else "pipe"
    return "pump" if any(pump.link == link for pump in network.equipment.pumps) else "valve"


def _border(network: Network, junctions: Indices) -> Bools:
    return np.isin(network.start, junctions) != np.isin(network.end, junctions)


def _cut_off(problem: Problem) -> str | None:
    network, dry = problem.network, problem.network.cut_off_junctions
    if not len(thirsty := dry[network.demand[:, dry].any(axis=0)]):
        return None
    names, links = (
        some([network.node_ids[junction] for junction in thirsty]),
        np.flatnonzero(_border(network, dry)),
    )
    if (network.is_pipe & network.always_shut)[links].all():
        pipes = some([network.link_ids[link] for link in links])
        return (
            f"Closed pipes cut junction {names} off from every source. Open pipe {pipes}, or remove the "
            "demand."
        )
    causes = [
        f"{link_kind(network, link)} {network.link_ids[link]} "
        f"{'is closed' if network.always_shut[link] else 'points the other way'}"
        for link in links.tolist()
    ]
    return f"Junction {names} is cut off from every source: {some(causes)}. Mend that, or remove the demand."


def _cut_off_in_a_case(problem: Problem) -> str | None:
    network = problem.network
    for cases in problem.cases:
        dry = network.cut_off_junctions
        if len(cases.closed):
            dry = network.unreached_junctions(~network.always_shut & ~network.mask(cases.closed))
        if len(thirsty := dry[(cases.demand[dry] != 0) | np.isin(dry, cases.hydrant)]):
            name = cases.names[int(np.isin(cases.hydrant, thirsty).argmax())]
            names = some([network.node_ids[junction] for junction in thirsty])
            return f"In the case '{name}', junction {names} draws water, but every way to it is closed."
    return None


def _too_high(problem: Problem) -> str | None:
    if (found := find_too_high(problem)) is None:
        return None
    network, (junctions, head, limiter, period) = problem.network, found
    first, more, link = junctions[0], len(junctions) - 1, limiter - network.node_count
    pressure, is_idle = problem.limits.min_pressure[first], ~(network.demand[:, junctions] > 0).any(axis=0)
    when = (
        f" at {clock(int(network.period_times[period]))}"
        if np.ptp(network.source_head.max(axis=1)) > 0
        else ""
    )
    if link < 0:
        what, limit, remedy = (
            "any reservoir" if not network.extras else "its sources",
            f"the highest source, {network.node_ids[limiter]}, has {head:,.2f} m{when}",
            "raise the source",
        )
    elif link_kind(network, link) == "pump":
        what, limit, remedy = (
            "its pumps",
            f"pump {network.link_ids[link]} gives at most {head:,.2f} m",
            "change the pump",
        )
    else:
        what, limit, remedy = (
            "the valve that feeds it",
            f"the PRV {network.link_ids[link]} is set to give {head:,.2f} m",
            "raise the valve's setting",
        )
    others = f", and so are {more:,} more" if more > 1 else ", and so is one more" * more
    advice = f"Lower its minimum pressure, or {remedy}."
    if is_idle.all() and "pressure_at" not in problem.statement.settings:
        advice = f"It has no demand, so it may need less. {ADD_PRESSURE_AT}"
    needs = f"It needs a head of {network.elevation[first] + pressure:,.2f} m ({pressure:g} m of pressure)"
    return (
        f"Junction {network.node_ids[first]} is too high for {what}{others}. {needs}, but {limit}. {advice}"
    )


def largest_mm(problem: Problem) -> float:
    return max(float(menu.catalogue.diameter[-1]) for menu in problem.options.menus) * 1000


def _too_narrow(problem: Problem, violations: list[Violation]) -> str | None:
    network = problem.network
    too_fast = next((each for each in violations if each.kind == "max_velocity" and each.case is None), None)
    if (
        too_fast is None
        or (bottleneck := find_bottleneck(problem, network.period_at(too_fast.time_s))) is None
    ):
        return None
    names = some([network.link_ids[link] for link in bottleneck.pipes])
    size, remedy = f"even at the largest size ({largest_mm(problem):g} mm)", "Add a larger size"
    if not np.isin(bottleneck.pipes, problem.options.links).any():
        size, remedy = "at its fixed size", "Let it be sized"
    return (
        f"The feed through pipe {names} is too small {size}: it must carry {bottleneck.flow * 1000:,.1f} L/s "
        f"at {clock(too_fast.time_s)}, and at {too_fast.limit:g} m/s it carries "
        f"{bottleneck.capacity * 1000:,.1f}. {remedy}, or raise the maximum velocity."
    )
