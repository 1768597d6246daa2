"""Where a concentrated perturbation strikes: an expensive pipe, and the pipes around it by distance.

A pipe's level is its distance from that one, in links. `Graph` lists the links at each node.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import kernel
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.model import Floats, Problem
from wdnd_hpc.search.adjacency import adjacency
from wdnd_hpc.search.ils.selection import Levels

LEAST_CANDIDATES = 5


def pick_expensive_pipe(pipe_costs: Floats, alpha: float, rng: np.random.Generator) -> int:
    """One of the pipes that cost within α of the dearest, or are among the five dearest."""
    ranked = np.sort(pipe_costs)
    dearest = ranked[-1]
    bound = min(dearest - alpha * (dearest - ranked[0]), ranked[-LEAST_CANDIDATES:][0])
    (candidates,) = (pipe_costs >= bound).nonzero()
    return int(candidates[int(rng.random() * len(candidates))])


class Graph(Struct):
    node_count: int
    first: Array
    """By node: where its links begin in `neighbour` and `pipe`."""
    neighbour: Array
    pipe: Array
    """The link's place in a design, or -1 if it is not sized."""
    start: Array
    """By sized pipe."""
    end: Array
    queue: Array
    place: Array
    """By node: its place in `queue`, or -1."""
    distance: Array


def new_graph(problem: Problem) -> Graph:
    network, sized = problem.network, problem.sized
    pipe = np.full(network.link_count, -1)
    pipe[sized] = np.arange(len(sized))
    first, neighbour, link = adjacency(network, np.arange(network.link_count))
    scratch = np.zeros((3, network.node_count), dtype=np.int64)
    ends = network.start[sized], network.end[sized]
    return Graph(network.node_count, first, neighbour, pipe[link], *ends, *scratch)


@kernel
def breadth_first_levels(graph: Graph, centre: int, levels: Levels) -> int:
    """List the other sized pipes by their distance from the ends of `centre`, and return their number."""
    for node in range(graph.node_count):
        graph.place[node] = -1
    queued = count = visited = 0
    for node in (graph.start[centre], graph.end[centre]):
        graph.queue[queued], graph.place[node], graph.distance[node] = node, queued, 0
        queued += 1
    while visited < queued:
        node = graph.queue[visited]
        for link in range(graph.first[node], graph.first[node + 1]):
            other, pipe = graph.neighbour[link], graph.pipe[link]
            if graph.place[other] < 0:
                graph.queue[queued], graph.place[other] = other, queued
                graph.distance[other] = graph.distance[node] + 1
                queued += 1
            if graph.place[other] > visited and pipe >= 0 and pipe != centre:
                levels.pipe[count], levels.level[count] = pipe, graph.distance[node]
                count += 1
        visited += 1
    return count
