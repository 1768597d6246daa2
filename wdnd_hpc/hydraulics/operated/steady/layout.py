"""The core renumbered for the solver, as flat arrays.

Nodes: the core's in their order of elimination, then the *outer* ones, each after the node that feeds it. One
node of the core is the open air, into which emitters run.
Chains: those of plain pipes, then the switches (pipes first), then one for each emitter.
Slots: a place for each pipe in rows of lanes. Eight chains lie side by side down a block of rows, so that
their losses add up lane by lane. The dead ends fill the last rows.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from wdnd_hpc.compiled.kernel import inline
from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.hydraulics.native.ordering import Pattern, minimum_degree
from wdnd_hpc.hydraulics.operated.steady.chains import Hop, find_core, switches_of
from wdnd_hpc.model import Bools, Indices, Network, Problem

NONE = -1


class Graph(Struct):
    core_count: int
    node_count: int
    chain_count: int
    first_switch: int
    switch_count: int
    block_count: int
    row_count: int
    start: Array
    end: Array
    entry: Array
    """By chain. The entry is its place in the matrix."""
    first_row: Array
    """By block, and one more for the dead ends."""
    parent: Array
    feed: Array
    """By outer node: the node before it, and the slot between them."""
    chain_of: Array
    """By slot; NONE in a dead end."""
    first_touch: Array
    touch: Array
    """By node of the core, the chains that meet there: 2 × chain, plus 1 where it ends there."""


@dataclass(frozen=True, eq=False)
class Layout:
    graph: Graph
    pattern: Pattern
    place: Indices
    """Of each of the network's nodes, and last of the open air."""
    slot_link: Indices
    """NONE where a slot is empty."""
    switch_links: Indices
    """The emitters' switches follow these."""
    chains: list[list[Hop]]
    dead_ends: list[Hop]
    slot_of: dict[int, int]
    """By link."""

    def switch_of(self, link: int) -> int:
        return int(np.flatnonzero(self.switch_links == link)[0])


def padded(count: int) -> int:
    """The rows of lanes that hold so many numbers."""
    return -(-count // WIDTH)


@inline
def slot_of_switch(graph: Graph, switch: int) -> int:
    """For a pipe."""
    chain = graph.first_switch + switch
    return graph.first_row[chain // WIDTH] * WIDTH + chain % WIDTH


def _order(nodes: list[int], chains: list[list[Hop]]) -> Pattern:
    number = {node: k for k, node in enumerate(nodes)}
    coupled: list[set[int]] = [set() for _ in nodes]
    for chain in chains:
        if (one := number[chain[0].start]) != (other := number[chain[-1].end]):
            coupled[one].add(other)
            coupled[other].add(one)
    return minimum_degree(coupled)


def _slots(piped: list[list[Hop]], block_count: int, dead_ends: list[Hop]) -> tuple[Indices, dict[int, int]]:
    heights = [len(chain) for chain in piped[::WIDTH]]
    first_row = np.cumsum([0, *heights, *[0] * (block_count - len(heights))])
    slot_of = {hop.link: int(first_row[-1]) * WIDTH + k for k, hop in enumerate(dead_ends)}
    for index, chain in enumerate(piped):
        block, lane = divmod(index, WIDTH)
        slot_of |= {hop.link: int(first_row[block] + k) * WIDTH + lane for k, hop in enumerate(chain)}
    return first_row, slot_of


def _outer_hops(chains: list[list[Hop]], dead_ends: list[Hop]) -> list[Hop]:
    """Nearest the core first, so that the processor can work out several heads at once."""
    hops = [*(hop for chain in chains for hop in chain[:-1]), *reversed(dead_ends)]
    depth: dict[int, int] = {}
    for hop in hops:
        depth[hop.end] = depth.get(hop.start, 0) + 1
    return sorted(hops, key=lambda hop: depth[hop.end])


def _entries(pattern: Pattern, start: Indices, end: Indices) -> Indices:
    """A chain that ends where it starts gets a spare entry."""
    entry = pattern.place(np.maximum(start, end), np.minimum(start, end)) - 2 * len(pattern.order)
    return np.where(start == end, len(pattern.row), entry)


def _lay_out(network: Network, is_switch: Bools) -> Layout:
    core, air = find_core(network, is_switch), network.node_count
    switch_links = np.r_[np.flatnonzero(is_switch & network.is_pipe), np.flatnonzero(~network.is_pipe)]
    chains = [
        *core.chains,
        *([Hop(link, int(network.start[link]), int(network.end[link]))] for link in switch_links.tolist()),
        *([Hop(NONE, emitter.junction, air)] for emitter in network.equipment.emitters),
    ]
    nodes, outer = [*core.nodes, air], _outer_hops(chains, core.dead_ends)
    pattern = _order(nodes, chains)
    place = np.argsort([*(nodes[k] for k in pattern.order), *(hop.end for hop in outer)])
    start, end = place[[chain[0].start for chain in chains]], place[[chain[-1].end for chain in chains]]

    piped = chains[: len(core.chains) + int((is_switch & network.is_pipe).sum())]
    first_row, slot_of = _slots(piped, padded(len(chains)), core.dead_ends)
    row_count = int(first_row[-1]) + padded(len(core.dead_ends))
    slot_link, chain_of = np.full((2, row_count * WIDTH), NONE)
    slot_link[list(slot_of.values())] = list(slot_of)
    for index, chain in enumerate(piped):
        chain_of[[slot_of[hop.link] for hop in chain]] = index
    ends = np.stack([start, end], axis=1).ravel()
    touch, unfed = np.argsort(ends, kind="stable"), [0] * len(nodes)
    graph = Graph(
        core_count=len(nodes),
        node_count=air + 1,
        chain_count=len(chains),
        first_switch=len(core.chains),
        switch_count=len(chains) - len(core.chains),
        block_count=padded(len(chains)),
        row_count=row_count,
        start=start.astype(np.int32),
        end=end.astype(np.int32),
        entry=_entries(pattern, start, end).astype(np.int32),
        first_row=first_row,
        parent=np.array([*unfed, *(place[hop.start] for hop in outer)], dtype=np.int32),
        feed=np.array([*unfed, *(slot_of[hop.link] for hop in outer)], dtype=np.int32),
        chain_of=chain_of,
        first_touch=np.searchsorted(ends[touch], np.arange(len(nodes) + 1)),
        touch=touch,
    )
    return Layout(graph, pattern, place, slot_link, switch_links, chains, core.dead_ends, slot_of)


_layouts: WeakKeyDictionary[Problem, Layout] = WeakKeyDictionary()


def layout_of(problem: Problem) -> Layout:
    """It is kept for as long as the problem is."""
    if problem not in _layouts:
        _layouts[problem] = _lay_out(problem.network, switches_of(problem))
    return _layouts[problem]
