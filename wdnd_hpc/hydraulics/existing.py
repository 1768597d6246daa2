"""The limits that follow from what the file's own diameters do."""

from dataclasses import replace

import numpy as np

from wdnd_hpc.hydraulics.assess.assessment import Assessment
from wdnd_hpc.hydraulics.assess.observed import TOLERANCE
from wdnd_hpc.hydraulics.assess.reading import Reading
from wdnd_hpc.hydraulics.assess.violation import NO_PRESSURE
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.model import Bools, Limits, Problem
from wdnd_hpc.model.limits import Duties, Easing, Fault
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.read.problem import Draft
from wdnd_hpc.text.messages import count_of, some, warn

MOST_FALL = 0.05
"""The share of its range by which a sustained tank may end lower."""
ROOM = 0.002
"""An eased limit leaves at least this much, more than any engine's margin, and is rounded to two decimals."""
MOST_LISTED = 10
_EXCUSABLE = Fault.BEYOND_CURVE, Fault.CANNOT_LIFT, Fault.CANNOT_HOLD, Fault.DRAINED, Fault.HUGE_LIFT
_KINDS = {
    "min_pressure": ("minimum pressure", "junction", "m"),
    "max_pressure": ("maximum pressure", "junction", "m"),
    "max_velocity": ("velocity limit", "pipe", "m/s"),
    "max_gradient": ("limit on gradients", "pipe", "m/km"),
}


def own_sizes(problem: Problem) -> tuple[Sizes, list[str]]:
    """The file's pipes, with each placeholder at its largest; and the IDs of the open placeholders."""
    own, links = Sizes.in_file(problem), problem.options.links
    top, unset = Sizes.of_design(problem, problem.uniform(len(problem.catalogue) - 1)), own.is_placeholder
    sizes = Sizes(
        np.where(unset, top.diameter, own.diameter), np.where(unset, top.roughness, own.roughness), own.option
    )
    return sizes, [
        problem.network.link_ids[link] for link in links[unset & ~problem.network.always_shut[links]]
    ]


def _duties(problem: Problem, seen: Assessment, sustain: bool, are_real: bool) -> Duties:
    tanks = problem.network.equipment.tanks
    start, span = (
        np.array([(tank.start_level, tank.max_level - tank.min_level) for tank in tanks]).reshape(-1, 2).T
    )
    end = seen.levels[-1] if are_real and not seen.day.unsolved else start
    lowest = np.minimum(start, end) - MOST_FALL * span if sustain else np.full(len(tanks), -np.inf)
    excusable = _EXCUSABLE if are_real else _EXCUSABLE[1:]  # it may be the largest sizes that overwork a pump
    excused = frozenset(
        (each.fault, each.place) for each in seen.operation.findings if each.fault in excusable
    )
    return Duties(lowest, excused, seen.operation.has_starved)


def _eased(problem: Problem, seen: Reading, is_idle: Bools, all_limits: bool, listed: list[Easing]) -> Limits:
    network, limits = problem.network, seen.limits
    eased = [bound.copy() for bound in seen.bounds]
    for index, (kind, extreme, bound) in enumerate(zip(_KINDS, seen.extremes, eased, strict=True)):
        sign, ids = -1 if index == 0 else 1, network.node_ids if index < 2 else network.link_ids
        with np.errstate(invalid="ignore"):
            is_missed = (sign * (extreme.value - bound) > TOLERANCE / 100) & (
                all_limits or (is_idle if index == 0 else False)
            )
        for place in np.flatnonzero(is_missed).tolist():
            new = sign * float(np.ceil(100 * (sign * extreme.value[place] + ROOM))) / 100
            listed.append(
                Easing(kind, ids[place], float(bound[place]), new, seen.states[extreme.state[place]][1])
            )
            bound[place] = new
    velocity = None if np.array_equal(eased[2], seen.bounds[2]) else eased[2]
    gradient = None if limits.gradient is None else eased[3]
    return replace(limits, min_pressure=eased[0], max_pressure=eased[1], velocity=velocity, gradient=gradient)


def _list(listed: list[Easing], where: str) -> None:
    for kind, (what, noun, unit) in _KINDS.items():
        own = sorted(
            (each for each in listed if each.kind == kind), key=lambda each: -abs(each.eased_to - each.limit)
        )
        texts = [
            f"{each.id} to {'none' if each.eased_to < NO_PRESSURE else f'{each.eased_to:g} {unit}'}"
            for each in own
        ]
        if own:
            warn(
                f"The file's own diameters miss the {what}{where} at {count_of(len(own), noun)}, so it is "
                f"eased: {some(texts, MOST_LISTED)}."
            )


def measure_against_own(draft: Draft) -> Problem:
    """The problem with its duties, and with the limits eased that may be."""
    problem = draft.problem
    sizes, unset = own_sizes(problem)
    if unset and draft.allow_existing:
        warn(
            f"No limit is eased to what exists, as the diameter of pipe {some(unset)} is only a placeholder."
        )
    all_limits = draft.allow_existing and not unset
    needs_cases = all_limits or any(each.any() for each in draft.is_idle[1:])
    with EpanetEngine(problem if needs_cases else replace(problem, cases=())) as engine:
        seen = engine.assess_sizes(sizes)
    limits, eased = [problem.limits, *(cases.limits for cases in problem.cases)], []
    places = [
        "",
        *(
            {"case": f" in the case '{each.names[0]}'", "fire": " in a fire", "outage": " in an outage"}[
                each.kind
            ]
            for each in problem.cases
        ),
    ]
    for row, reading in enumerate(seen.readings):
        listed: list[Easing] = []
        limits[row] = _eased(problem, reading, draft.is_idle[row], all_limits, listed)
        _list(listed, places[row])
        eased += listed
    return replace(
        problem,
        limits=replace(limits[0], duties=_duties(problem, seen, draft.sustain, not unset)),
        cases=tuple(replace(cases, limits=own) for cases, own in zip(problem.cases, limits[1:], strict=True)),
        statement=replace(problem.statement, eased=tuple(eased)),
    )
