"""A spanning tree of the network, and a short loop for each pipe outside it.

The reservoirs count as one node, the root, so that a path between two of them is a loop too.
"""

from dataclasses import dataclass
from itertools import combinations
from typing import TypeAlias
from weakref import WeakKeyDictionary

from wdnd_hpc.hydraulics.native.ordering import Pattern, minimum_degree
from wdnd_hpc.model import Network

Loop: TypeAlias = dict[int, int]
"""Link to +1 or -1, as the loop runs with or against it."""
Neighbours: TypeAlias = list[list[tuple[int, int, int]]]
"""By node: (the node at the far end, the link, +1 if the link points there)."""


@dataclass(frozen=True)
class Tree:
    junctions: list[int]
    """Those that open pipes reach, nearest first."""
    feed: dict[int, int]
    """Junction to the link that reaches it."""


def _ends(network: Network) -> list[tuple[int, int]]:
    root = network.junction_count
    return list(zip(network.start.clip(max=root).tolist(), network.end.clip(max=root).tolist(), strict=True))


def _join(neighbours: Neighbours, link: int, start: int, end: int) -> None:
    neighbours[start].append((end, link, 1))
    neighbours[end].append((start, link, -1))


def _spanning_tree(network: Network) -> Tree:
    """Breadth first from the reservoirs, through open pipes."""
    root = network.junction_count
    neighbours: Neighbours = [[] for _ in range(root + 1)]
    for link, (start, end) in enumerate(_ends(network)):
        if not network.is_closed[link]:
            _join(neighbours, link, start, end)
    reached, feed = [root], {}
    for node in reached:
        for other, link, _ in neighbours[node]:
            if other != root and other not in feed:
                feed[other] = link
                reached.append(other)
    return Tree(reached[1:], feed)


def _shortest_way(neighbours: Neighbours, start: int, goal: int) -> Loop:
    """Breadth first from both ends, always widening the smaller front."""
    came: tuple[dict[int, tuple[int, int, int]], ...] = ({start: (start, -1, 0)}, {goal: (goal, -1, 0)})
    fronts = [[start], [goal]]
    meeting = start if start == goal else None
    while meeting is None:
        side = int(len(fronts[1]) < len(fronts[0]))
        front, fronts[side] = fronts[side], []
        for node in front:
            for other, link, sign in neighbours[node]:
                if other not in came[side]:
                    came[side][other] = node, link, sign
                    fronts[side].append(other)
        meeting = next((node for node in fronts[side] if node in came[1 - side]), None)
    way = {}
    for steps, end, direction in ((came[0], start, 1), (came[1], goal, -1)):
        node = meeting
        while node != end:
            node, link, sign = steps[node]
            way[link] = sign * direction
    return way


def _short_loops(network: Network, tree: Tree) -> list[Loop]:
    """Close each chord by the shortest way through the pipes placed so far, from the reservoirs outwards."""
    ends = _ends(network)
    neighbours: Neighbours = [[] for _ in range(network.junction_count + 1)]
    for link in tree.feed.values():
        _join(neighbours, link, *ends[link])
    rank = {network.junction_count: -1} | {junction: k for k, junction in enumerate(tree.junctions)}
    chords = set(range(network.link_count)) - set(tree.feed.values())
    loops, closed_loops = [], []
    for chord in sorted(chords, key=lambda link: (max(rank[node] for node in ends[link]), link)):
        start, end = ends[chord]
        loop = {chord: 1} | _shortest_way(neighbours, end, start)
        # A closed pipe stays in its own loop: shared, its huge resistance would swamp the others'.
        if network.is_closed[chord]:
            closed_loops.append(loop)
        else:
            loops.append(loop)
            _join(neighbours, chord, start, end)
    _shorten(loops)
    return loops + closed_loops


def _shorten(loops: list[Loop]) -> None:
    """Take a neighbour away from a loop wherever more than half of the neighbour lies on it."""
    holders: dict[int, set[int]] = {}
    for index, loop in enumerate(loops):
        for link in loop:
            holders.setdefault(link, set()).add(index)
    waiting = list(range(len(loops)))
    while waiting:
        index = waiting.pop()
        loop = loops[index]
        for other in sorted({other for link in loop for other in holders[link]} - {index}):
            agreement = sum(sign * loop.get(link, 0) for link, sign in loops[other].items())
            shared = [link for link in loops[other] if link in loop]
            if abs(agreement) == len(shared) and 2 * len(shared) > len(loops[other]):
                for link, sign in loops[other].items():
                    holders[link] ^= {index}
                    if loop.pop(link, None) is None:
                        loop[link] = -sign if agreement > 0 else sign
                waiting.append(index)


def loops_by_link(loops: list[Loop], link_count: int) -> list[list[tuple[int, int]]]:
    """For each link, the (loop, sign) pairs that it belongs to."""
    members: list[list[tuple[int, int]]] = [[] for _ in range(link_count)]
    for index, loop in enumerate(loops):
        for link, sign in loop.items():
            members[link].append((index, sign))
    return members


_bases: WeakKeyDictionary[Network, tuple[Tree, list[Loop], Pattern]] = WeakKeyDictionary()


def loop_basis(network: Network) -> tuple[Tree, list[Loop], Pattern]:
    """The tree, the loops in their order of elimination, and the pattern of their Jacobian's factor.

    Open pipes must reach every junction. The answer is kept for as long as the network is.
    """
    if network not in _bases:
        tree = _spanning_tree(network)
        loops = _short_loops(network, tree)
        coupled: list[set[int]] = [set() for _ in loops]
        for members in loops_by_link(loops, network.link_count):
            for (one, _), (other, _) in combinations(members, 2):
                coupled[one].add(other)
                coupled[other].add(one)
        pattern = minimum_degree(coupled)
        _bases[network] = tree, [loops[index] for index in pattern.order], pattern
    return _bases[network]
