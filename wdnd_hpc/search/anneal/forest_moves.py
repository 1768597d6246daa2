"""Annealing the routes: a move feeds one junction by a new path, and re-costs the ways to the reservoirs.

It is taken if  rise in the reservoirs' least_cost ≤ temperature × an exponential random number. `Rerouting`
holds the path, what it replaced, and the nodes whose tables are stale.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, kernel
from wdnd_hpc.compiled.lanes import lane
from wdnd_hpc.compiled.random import exponential, index_below, uniform
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.search.anneal.forest import Forest
from wdnd_hpc.search.anneal.forest_sizes import ROWS, update

LONGEST_PATH = 30
ON_A_TRUNK = 0.7
"""The share of moves that start on the way to a junction drawn by its demand. The rest start anywhere."""
TRUNK_FLOW = 0.3
STOP_AT_TRUNK, STOP_ELSEWHERE = 0.9, 0.3
"""A path mostly ends at a junction that carries that share of its own flow, and now and then at any other."""
_DRAWS_PER_JUNCTION = 4


class Rerouting(Struct):
    draw_count: int
    by_demand: Array
    """Junctions, each as often as its share of the demand."""
    marked: Array
    path: Array
    old_parent: Array
    old_feed: Array
    stale: Array
    stale_children: Array
    stream: Array


def new_rerouting(forest: Forest, stream: Array) -> Rerouting:
    count = _DRAWS_PER_JUNCTION * forest.junction_count
    demand = np.cumsum(
        np.asarray(forest.demand)[: forest.junction_count].max(axis=(1, 2)).clip(0), dtype=float
    )
    by_demand = np.searchsorted(demand, (np.arange(count) + 0.5) / count * demand[-1])
    marked, path, old_parent, old_feed, stale, stale_children = np.zeros(
        (6, forest.node_count), dtype=np.int64
    )
    return Rerouting(count, by_demand, marked, path, old_parent, old_feed, stale, stale_children, stream)


@inline
def _draw_junction(forest: Forest, moves: Rerouting) -> int:
    if uniform(moves.stream) >= ON_A_TRUNK:
        return index_below(moves.stream, forest.junction_count)
    node, count = moves.by_demand[index_below(moves.stream, moves.draw_count)], 0
    moves.path[0] = node
    while node < forest.junction_count:
        moves.path[count] = node
        count += forest.on_loop[node]
        node = forest.parent[node]
    return moves.path[index_below(moves.stream, count)]


@inline
def _reaches_a_source(forest: Forest, moves: Rerouting, node: int) -> bool:
    while node < forest.junction_count and not moves.marked[node]:
        node = forest.parent[node]
    return node >= forest.junction_count


@inline
def _lay_path(forest: Forest, moves: Rerouting, node: int) -> tuple[int, bool]:
    """Walk at random, making each junction a child of the next. Returns how far, and if it joined up."""
    trunk_flow, barred, length = TRUNK_FLOW * forest.peak_flow[forest.slot[node]], forest.feed[node], 0
    while length < LONGEST_PATH:
        moves.path[length], moves.marked[node] = node, True
        moves.old_parent[length], moves.old_feed[length] = forest.parent[node], forest.feed[node]
        length += 1
        choices = chosen = 0
        for k in range(forest.first[node], forest.first[node + 1]):
            other = forest.neighbour[k]
            if forest.link[k] != barred and forest.on_loop[other] and not moves.marked[other]:
                choices += 1
                chosen = k if index_below(moves.stream, choices) == 0 else chosen
        if not choices:
            break
        forest.parent[node], forest.feed[node] = forest.neighbour[chosen], forest.link[chosen]
        node = forest.neighbour[chosen]
        stop = STOP_AT_TRUNK if forest.peak_flow[forest.slot[node]] > trunk_flow else STOP_ELSEWHERE
        if node >= forest.junction_count or (
            uniform(moves.stream) < stop and _reaches_a_source(forest, moves, node)
        ):
            return length, True
    return length, False


@inline
def _list_stale(forest: Forest, moves: Rerouting, length: int) -> int:
    """Mark the new path's nodes, their old parents, and all above them."""
    count = 0
    for k in range(length + 1):
        node = moves.old_parent[k] if k < length else moves.path[0]
        while node >= 0 and not moves.marked[node]:
            moves.marked[node], moves.stale[count] = True, node
            count += 1
            node = forest.parent[node]
            if node >= 0:
                moves.stale_children[node] += 1
    return count


@inline
def _update_stale(forest: Forest, moves: Rerouting, count: int) -> float:
    """Update them in their spare slots, children first. Returns the rise in cost."""
    rise = 0.0
    for k in range(count):
        node = moves.stale[k]
        while node >= 0 and moves.marked[node] and moves.stale_children[node] == 0:
            moves.marked[node] = False
            forest.slot[node] ^= 1
            update(forest, node)
            if node >= forest.junction_count:
                slot = forest.slot[node]
                rise += lane(forest.least_cost[slot * ROWS] - forest.least_cost[(slot ^ 1) * ROWS], 0)
            node = forest.parent[node]
            if node >= 0:
                moves.stale_children[node] -= 1
    return rise


@kernel
def reroute(forest: Forest, moves: Rerouting, count: int, temperature: float) -> None:
    """Try so many moves."""
    for _ in range(count):
        node = _draw_junction(forest, moves)
        if not forest.on_loop[node]:
            continue
        length, joined = _lay_path(forest, moves, node)
        for k in range(length):
            moves.marked[moves.path[k]] = False
        if joined:
            stale = _list_stale(forest, moves, length)
            if _update_stale(forest, moves, stale) <= temperature * exponential(moves.stream):
                continue
            for k in range(stale):
                forest.slot[moves.stale[k]] ^= 1
        for k in range(length):
            forest.parent[moves.path[k]], forest.feed[moves.path[k]] = moves.old_parent[k], moves.old_feed[k]
