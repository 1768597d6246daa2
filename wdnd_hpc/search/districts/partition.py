"""Cutting a network into districts, where it is most weakly joined.

The supply forest is cut into pieces: a reservoir with all that it supplies, or a branch of it if that is too
much. Pieces then join up across the pipes that would carry most for a metre of head.
"""

import numpy as np

from wdnd_hpc.model import Bools, Floats, Indices
from wdnd_hpc.search.districts.survey import Survey

PIECE_LINKS = 300
CHANCE = 0.7
"""The spread of the random factor on each tie, which moves the borders from one wave to the next."""
_UNCUT = 1e9


def _links_by_node(survey: Survey) -> Floats:
    network = survey.problem.network
    return np.bincount(np.r_[network.start, network.end], minlength=network.node_count) / 2


def _pieces(survey: Survey, rng: np.random.Generator) -> Indices:
    """By node, a number from 0."""
    weight, parent = _links_by_node(survey).tolist(), survey.parent.tolist()
    most = PIECE_LINKS * rng.uniform(0.7, 1.3)
    top = list(range(len(parent)))
    for node in survey.upwards:
        if parent[node] >= 0 and weight[node] < most:
            weight[parent[node]] += weight[node]
            top[node] = -1
    for node in reversed(survey.upwards):
        if top[node] < 0:
            top[node] = top[parent[node]]
    return np.unique(top, return_inverse=True)[1]


def _ties(survey: Survey, piece: Indices, urgency: Floats) -> tuple[Indices, Indices, Floats]:
    """Each pair of pieces that touch, and how strongly."""
    network = survey.problem.network
    one, other = np.sort([piece[network.start], piece[network.end]], axis=0)
    strength = survey.diameter**2.63 / network.length**0.54 * urgency
    crosses = (one != other) & ~network.is_closed
    pairs, pair = np.unique((one * len(piece) + other)[crosses], return_inverse=True)
    return *np.divmod(pairs, len(piece)), np.bincount(pair, strength[crosses]).astype(float)


def _join(sizes: Floats, wanted: Bools, ties: list[tuple[int, int, bool]], most: float) -> Indices:
    """By piece, the first of its district. Two that are both unwanted stay apart."""
    leader, size, is_wanted = list(range(len(sizes))), sizes.tolist(), wanted.tolist()

    def find(piece: int) -> int:
        while leader[piece] != piece:
            piece = leader[piece]
        return piece

    for one, other, must in ties:
        one, other = sorted((find(one), find(other)))
        fits = size[one] + size[other] <= (2 * most if must else most)
        if one != other and fits and (is_wanted[one] or is_wanted[other]):
            leader[other], size[one], is_wanted[one] = one, size[one] + size[other], True
    return np.array([each if is_wanted[each] else -1 for each in map(find, range(len(sizes)))])


def partition(survey: Survey, most_links: float, only_faults: bool, rng: np.random.Generator) -> Indices:
    """By node, its district: from 0, the largest first. With `only_faults`, it is -1 far from any fault."""
    network, piece = survey.problem.network, _pieces(survey, rng)
    at_fault = np.zeros(network.node_count, dtype=np.bool_)
    at_fault[: network.junction_count] = survey.is_missed
    urgency = np.where(at_fault[network.start] | at_fault[network.end], 10.0, 1.0)
    at_fault[network.start[survey.is_too_fast]] = at_fault[network.end[survey.is_too_fast]] = True
    one, other, strength = _ties(survey, piece, np.where(survey.is_too_fast, _UNCUT, urgency))
    order = np.argsort(-strength * rng.lognormal(0, CHANCE, len(strength)), kind="stable")
    ties = zip(one[order].tolist(), other[order].tolist(), (strength[order] > 1).tolist(), strict=True)
    weight = _links_by_node(survey)
    wanted = (np.bincount(piece, at_fault) > 0) | (not only_faults)
    label = _join(np.bincount(piece, weight).astype(float), wanted, list(ties), most_links)[piece]
    sizes = np.bincount(label[label >= 0], weight[label >= 0])
    rank = np.argsort(np.argsort(-sizes, kind="stable"))
    return np.r_[rank, -1][label]
