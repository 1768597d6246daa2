"""Some nodes of a surveyed network as a network of their own, with the same flows and heads.

A pipe that supplies one of them from outside comes from a reservoir with the surveyed heads. Every other pipe
across the border becomes a demand of its surveyed flow.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdnd_hpc.model import Bools, Floats, Indices, Network
from wdnd_hpc.search.districts.survey import Survey


class Excerpt(NamedTuple):
    network: Network
    holds: Bools
    """By node of the whole."""
    junctions: Indices
    links: Indices
    """Their numbers in the whole."""
    parent: Indices
    feed: Indices


def _demands(survey: Survey, junctions: Indices, local: Indices, is_cut: Bools) -> Floats:
    network = survey.problem.network
    demand = network.demand[:, junctions].T.copy()
    for ends, sign in ((network.start, 1), (network.end, -1)):
        (links,) = np.nonzero(is_cut & (local[ends] >= 0) & (local[ends] < len(junctions)))
        np.add.at(demand, local[ends[links]], sign * survey.flow[links])
    return np.ascontiguousarray(demand.T)


def excerpt(survey: Survey, holds: Bools) -> Excerpt:
    whole = survey.problem.network
    junctions = np.flatnonzero(holds[: whole.junction_count])
    is_kept = holds[whole.start] & holds[whole.end]
    is_kept[survey.feed[junctions]] = True
    links = np.flatnonzero(is_kept)
    sources = np.setdiff1d(np.r_[whole.start[links], whole.end[links]], junctions)
    nodes, local = np.r_[junctions, sources], np.full(whole.node_count, -1)
    local[nodes] = np.arange(len(nodes))
    network = replace(
        whole,
        node_ids=tuple(whole.node_ids[node] for node in nodes.tolist()),
        junction_count=len(junctions),
        elevation=whole.elevation[junctions],
        coordinates=whole.coordinates[nodes],
        link_ids=tuple(whole.link_ids[link] for link in links.tolist()),
        start=local[whole.start[links]],
        end=local[whole.end[links]],
        diameter=survey.diameter[links],
        roughness=survey.roughness[links],
        demand=_demands(survey, junctions, local, ~is_kept),
        source_head=np.ascontiguousarray(survey.head[sources].T),
        text="",
        **{name: getattr(whole, name)[links] for name in ("is_pipe", "is_closed", "length", "minor_loss")},
    )
    parent, feed = local[survey.parent[junctions]], np.searchsorted(links, survey.feed[junctions])
    unfed = np.full(len(sources), -1)
    return Excerpt(network, holds, junctions, links, np.r_[parent, unfed], np.r_[feed, unfed])
