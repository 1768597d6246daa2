"""How high the junctions stand."""

import numpy as np
from numpy.random import RandomState
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from wdnd_hpc.generate.layout import Layout
from wdnd_hpc.model import Floats

RESERVOIR_HEAD, MIN_PRESSURE = 45, 20
MEAN, DEVIATION, RANGE = 15, 3.7, (3, 24)
DIAMETER_MM, ROUGHNESS = 1000, 130
"""The largest type of the paper's catalogue."""


def draw_elevations(layout: Layout, peak_demand: Floats, random: RandomState) -> Floats:
    """Whole metres, lowered at the rare junction that even the largest pipes might not serve."""
    junctions = len(peak_demand)
    highest = np.floor(RESERVOIR_HEAD - MIN_PRESSURE - _loss_without_loops(layout, peak_demand)[:junctions])
    return np.minimum(random.normal(MEAN, DEVIATION, junctions).clip(*RANGE).round(), highest)


def _loss_without_loops(layout: Layout, peak_demand: Floats) -> Floats:
    """The head lost on the way to each node, if all demands peak at once and take the shortest path."""
    nodes = len(layout.position)
    graph = csr_array((layout.length, tuple(layout.ends.T.astype(np.int32))), (nodes, nodes))
    reservoirs = np.arange(len(peak_demand), nodes)
    distance, parent, _ = dijkstra(graph, False, reservoirs, return_predecessors=True, min_only=True)
    nearest_first = np.argsort(distance[: len(peak_demand)])
    flow, loss = np.r_[peak_demand / 3600, np.zeros(len(reservoirs))], np.zeros(nodes)
    for node in nearest_first[::-1]:
        flow[parent[node]] += flow[node]
    slope = 10.667 * (flow / ROUGHNESS) ** 1.852 / (DIAMETER_MM / 1000) ** 4.871  # Hazen-Williams
    for node in nearest_first:
        loss[node] = loss[parent[node]] + slope[node] * (distance[node] - distance[parent[node]])
    return loss
