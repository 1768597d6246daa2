"""The network cut down to its core: dead ends come off, and pipes in series become one chain.

The flow in a dead end follows from the demands, and the flows along a chain from that in its first pipe. A
*switch* is a link that may close, or that is no pipe. It is a chain by itself.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wdnd_hpc.model import Bools, Network, Problem
from wdnd_hpc.model.operation import Control, Premise


class Hop(NamedTuple):
    """A link, as it is passed from one node to the next."""

    link: int
    start: int
    end: int


@dataclass(frozen=True)
class Core:
    nodes: list[int]
    chains: list[list[Hop]]
    """Between those nodes, longest first. The switches are not among them."""
    dead_ends: list[Hop]
    """Pointing outwards, each before the one that feeds it."""


def switches_of(problem: Problem) -> Bools:
    network, ladders = problem.network, problem.ladders
    at_tank = np.isin([network.start, network.end], [tank.node for tank in network.equipment.tanks]).any(
        axis=0
    )
    premises = (premise for rule in network.operation.rules for premise in rule.premises)
    is_switch = network.mask(premise.link for premise in premises if premise.link is not None)
    is_switch[ladders.links] |= (ladders.diameter == 0).any(axis=1)
    for cases in problem.cases:
        is_switch |= network.mask([*cases.closed, *cases.outage])
    return (
        is_switch | at_tank | ~network.is_pipe | network.is_closed | network.is_operated | network.is_one_way
    )


def _needed_nodes(network: Network, is_switch: Bools) -> set[int]:
    """Those whose heads something depends on."""
    operation = network.operation
    watchers: list[Control | Premise] = [
        *operation.controls,
        *(premise for rule in operation.rules for premise in rule.premises),
    ]
    return {
        *range(network.junction_count, network.node_count),
        *network.start[is_switch].tolist(),
        *network.end[is_switch].tolist(),
        *(emitter.junction for emitter in network.equipment.emitters),
        *(each.node for each in watchers if each.node is not None),
    }


def _strip(ways: list[dict[int, int]], needed: set[int]) -> list[Hop]:
    tips = [node for node, own in enumerate(ways) if len(own) == 1 and node not in needed]
    dead_ends = []
    for node in tips:
        link, parent = ways[node].popitem()
        del ways[parent][link]
        dead_ends.append(Hop(link, parent, node))
        if len(ways[parent]) == 1 and parent not in needed:
            tips.append(parent)
    return dead_ends


def _follow(ways: list[dict[int, int]], node: int, core: set[int]) -> list[Hop]:
    chain: list[Hop] = []
    while not chain or node not in core:
        link, other = ways[node].popitem()
        del ways[other][link]
        chain.append(Hop(link, node, other))
        node = other
    return chain


def find_core(network: Network, is_switch: Bools) -> Core:
    ways: list[dict[int, int]] = [{} for _ in range(network.node_count)]
    for link in np.flatnonzero(~is_switch).tolist():
        start, end = int(network.start[link]), int(network.end[link])
        ways[start][link], ways[end][link] = end, start
    needed = _needed_nodes(network, is_switch)
    dead_ends = _strip(ways, needed)
    core = needed | {node for node, own in enumerate(ways) if len(own) > 2}
    nodes, chains = sorted(core), []
    for node in nodes:
        while ways[node]:
            chains.append(_follow(ways, node, core))
    return Core(nodes, sorted(chains, key=len, reverse=True), dead_ends)
