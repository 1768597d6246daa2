"""The network renumbered for the solver, as flat arrays.

Nodes: the reservoirs, then the junctions, each after its parent in the tree. Pipes: those on loops, then the
branches. A tree pipe points from parent to child.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.hydraulics.native.loops import loop_basis, loops_by_link
from wdnd_hpc.hydraulics.native.ordering import Pattern
from wdnd_hpc.model import Indices, Network


class Graph(Struct):
    source_count: int
    node_count: int
    pipe_count: int
    looped_count: int
    """The pipes below this number lie on loops."""
    loop_count: int
    coupling_count: int
    start: Array
    end: Array
    """By pipe."""
    parent: Array
    feed: Array
    """By node: the node above it in the tree, and the pipe from there."""
    is_chord: Array
    first_pipe: Array
    loop_pipe: Array
    loop_pipe_sign: Array
    """The pipes of loop k lie from first_pipe[k] up to first_pipe[k + 1]."""
    first_loop: Array
    pipe_loop: Array
    pipe_loop_sign: Array
    """Likewise, the loops of each pipe."""
    couplings: Array
    coupling_sign: Array
    """Pairs: a pipe that two loops share, and their entry in the Jacobian."""
    crossing_count: int
    crossings: Array
    crossing_sign: Array
    """Pairs: a loop, and a reservoir that it enters (+1) or leaves (-1)."""


@dataclass(frozen=True, eq=False)
class Layout:
    graph: Graph
    pattern: Pattern
    nodes: Indices
    links: Indices
    """The network's own index of each node and pipe."""
    direction: Indices
    """By pipe: -1 where it points against the network's link, else 1."""


def _columns(rows: list[tuple[int, ...]], width: int) -> Indices:
    return np.array(rows, dtype=np.int64).reshape(-1, width).T


def lay_out(network: Network) -> Layout:
    tree, loops, pattern = loop_basis(network)
    members = loops_by_link(loops, network.link_count)

    nodes = np.array([*range(network.junction_count, network.node_count), *tree.junctions])
    # Pipes with equal numbers of loops lie together, so that the processor foresees their inner loops' ends.
    links = np.array(sorted(range(network.link_count), key=lambda link: (-len(members[link]), members[link])))
    node_of, pipe_of = np.argsort(nodes), np.argsort(links)
    source_count = network.node_count - network.junction_count

    start, end = node_of[network.start[links]], node_of[network.end[links]]
    feed = pipe_of[[tree.feed[junction] for junction in tree.junctions]]
    direction = np.ones(len(links), dtype=np.int64)
    direction[feed] = np.where(start[feed] < end[feed], 1, -1)
    start, end = np.where(direction > 0, start, end), np.where(direction > 0, end, start)

    pipe, loop, sign = _columns([(k, *each) for k, link in enumerate(links) for each in members[link]], 3)
    sign = sign * direction[pipe]
    by_loop = np.argsort(loop, kind="stable")
    pairs = [(k, *a, *b) for k, link in enumerate(links) for a, b in combinations(members[link], 2)]
    shared, column, column_sign, row, row_sign = _columns(pairs, 5)
    touched = np.concatenate([end[pipe], start[pipe]])
    crossing = touched < source_count
    unused = np.zeros(source_count, dtype=np.int64)

    graph = Graph(
        source_count=source_count,
        node_count=len(nodes),
        pipe_count=len(links),
        looped_count=int(pipe.max(initial=-1)) + 1,
        loop_count=len(loops),
        coupling_count=len(shared),
        start=start.astype(np.int32),
        end=end.astype(np.int32),
        parent=np.concatenate([unused, start[feed]]).astype(np.int32),
        feed=np.concatenate([unused, feed]).astype(np.int32),
        is_chord=~np.isin(np.arange(len(links)), feed),
        first_pipe=np.searchsorted(loop[by_loop], np.arange(len(loops) + 1)),
        loop_pipe=pipe[by_loop].astype(np.int32),
        loop_pipe_sign=sign[by_loop].astype(np.float32),
        first_loop=np.searchsorted(pipe, np.arange(len(links) + 1)),
        pipe_loop=loop.astype(np.int32),
        pipe_loop_sign=sign.astype(np.float32),
        couplings=np.stack([shared, pattern.place(row, column)], axis=1, dtype=np.int32),
        coupling_sign=(row_sign * column_sign).astype(np.float32),
        crossing_count=int(crossing.sum()),
        crossings=np.stack([np.tile(loop, 2)[crossing], touched[crossing]], axis=1, dtype=np.int32),
        crossing_sign=np.concatenate([sign, -sign])[crossing].astype(np.float32),
    )
    return Layout(graph, pattern, nodes, links, direction)
