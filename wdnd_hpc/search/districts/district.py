"""A district as a problem of its own, whose hydraulics under the surveyed design are those of the whole.

Its surroundings are part of the problem, with their sizes fixed, so that it cannot save at their cost.
"""

from dataclasses import dataclass, replace

import numpy as np

from wdnd_hpc.hydraulics.native.decision import MARGIN
from wdnd_hpc.model import Bools, Design, Indices, Limits, Problem
from wdnd_hpc.search.districts.excerpt import Excerpt, excerpt
from wdnd_hpc.search.districts.survey import Survey

REACH = 2
"""The surroundings are the nodes within so many pipes of the district, and their ways to the reservoirs."""
_PLAY = 1.5 * MARGIN
"""Metres by which a limit that is taken from the survey is eased, so that the surveyed design keeps it."""


@dataclass(frozen=True, eq=False)
class District:
    problem: Problem
    core: Problem
    """The same sized pipes without the surroundings, for choosing routes."""
    decisions: Indices
    """The place of each sized pipe in a design of the whole."""
    design: Design
    parent: Indices
    feed: Indices
    """As surveyed: the design, and the supply forest of the core."""

    @property
    def is_empty(self) -> bool:
        return not (len(self.decisions) and self.core.network.junction_count)


def _with_surroundings(survey: Survey, inside: Bools) -> Bools:
    network, near = survey.problem.network, inside.copy()
    for _ in range(REACH):
        touches = (near[network.start] | near[network.end]) & ~network.is_closed
        near[network.start[touches]] = near[network.end[touches]] = True
    nodes = np.flatnonzero(near)
    while len(nodes):
        above = survey.parent[nodes]
        nodes = above[(above >= 0) & ~near[above]]
        near[nodes] = True
    return near


def _limits(survey: Survey, part: Excerpt, inside: Bools, own_links: Bools, margin: float) -> Limits:
    """Tighter by `margin`, for what the neighbours will do meanwhile, but only so far that what holds goes on
    holding. What is missed in the surroundings must only get no worse.
    """
    whole, junctions = survey.problem.limits, part.junctions
    lowest, highest, is_own = survey.lowest[junctions], survey.highest[junctions], inside[junctions]
    to_mend = survey.is_missed[junctions] & is_own
    least, most = whole.min_pressure[junctions] + margin, whole.max_pressure[junctions] - margin
    least = np.where(to_mend, least, np.minimum(least, lowest - _PLAY))
    most = np.where(to_mend, most, np.maximum(most, highest + _PLAY))
    onwards = survey.need_beyond(part.holds)[junctions]
    onwards = np.where(is_own & (onwards > 0), onwards + margin, np.minimum(onwards + margin, 0) - _PLAY)
    top_speed = whole.max_velocity * (1 - margin / 10)
    if not survey.is_too_fast[own_links].any():
        fastest = survey.speed[own_links].max(initial=0) * (1 + _PLAY / 10)
        top_speed = min(max(top_speed, fastest), whole.max_velocity)
    return Limits(np.maximum(least, lowest + onwards), most, top_speed)


def _problem(survey: Survey, part: Excerpt, inside: Bools, own_links: Bools, margin: float) -> Problem:
    whole, limits = survey.problem, _limits(survey, part, inside, own_links, margin)
    # A pipe outside may stay as fast as it is: it is made wider, and longer so as to lose the same head.
    excess = survey.speed[part.links] * (1 + _PLAY / 5) / limits.max_velocity
    widening = np.sqrt(np.where(own_links[part.links], 1, np.maximum(excess, 1)))
    network = replace(
        part.network,
        diameter=part.network.diameter * widening,
        length=part.network.length * widening**4.871,
        minor_loss=part.network.minor_loss * widening**4,
    )
    sized = np.searchsorted(part.links, whole.sized[own_links[whole.sized]])
    return Problem(whole.name, network, whole.catalogue, limits, sized, source=b"")


def cut_out(survey: Survey, inside: Bools, margin: float) -> District:
    """The district of the nodes that are `inside`, with its limits tighter by `margin` metres."""
    core, surrounded = excerpt(survey, inside), excerpt(survey, _with_surroundings(survey, inside))
    own_links = np.zeros(survey.problem.network.link_count, dtype=np.bool_)
    own_links[core.links] = True
    decisions = np.flatnonzero(own_links[survey.problem.sized])
    problems = (_problem(survey, part, inside, own_links, margin) for part in (surrounded, core))
    return District(
        next(problems), next(problems), decisions, survey.design[decisions], core.parent, core.feed
    )
