"""Where the nodes stand and which are joined: a planar network of clusters."""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree
from scipy.spatial import Delaunay

from wdnd_hpc.generate.recipe import Recipe
from wdnd_hpc.model import Floats, Indices

TOTAL_KILOMETRES = {100: 7.5, 200: 12.5, 500: 30.0, 600: 40.0, 800: 65.0, 900: 98.0}
"""By number of pipes, as measured on HydroGen networks. Outside the table, the mean length stays the same."""
FEED_METRES = (80, 200)
SHORTEST_METRES = 1.0
JUNCTIONS_PER_CLUSTER = 100
"""With this, junctions lie about as far from their reservoir as in HydroGen's networks."""
CLUSTER_RADIUS = 0.2
"""The mean distance of a junction from its cluster's centre, where centres are about 1 apart."""


@dataclass(frozen=True)
class Layout:
    """Junctions come first, then reservoirs."""

    position: Floats
    ends: Indices
    length: Floats


def lay_out(recipe: Recipe, random: RandomState) -> Layout:
    position = _clustered_points(recipe.junctions, random)
    mains = _planar_edges(position, recipe.pipes - recipe.reservoirs, random)
    feed_length = random.uniform(*FEED_METRES, recipe.reservoirs)
    position *= _mean_length(recipe.pipes) / _lengths(position, mains).mean()

    regions = _regions(position, np.arange(recipe.junctions), recipe.reservoirs)
    fed = np.array([_most_central(position, region) for region in regions])
    position = np.vstack([position, position[fed] + _in_random_directions(feed_length, random)])
    feeds = np.column_stack([recipe.junctions + np.arange(recipe.reservoirs), fed])
    ends = np.vstack([mains, feeds])
    return Layout(
        position - position.min(axis=0), ends, np.maximum(_lengths(position, ends), SHORTEST_METRES)
    )


def _mean_length(pipes: int) -> float:
    means = [1000 * kilometres / count for count, kilometres in TOTAL_KILOMETRES.items()]
    return float(np.interp(pipes, list(TOTAL_KILOMETRES), means))


def _lengths(position: Floats, ends: Indices) -> Floats:
    return np.hypot(*(position[ends[:, 0]] - position[ends[:, 1]]).T)


def _clustered_points(count: int, random: RandomState) -> Floats:
    clusters = max(1, round(count / JUNCTIONS_PER_CLUSTER))
    centres = random.uniform(0, np.sqrt(clusters), (clusters, 2))
    offsets = _in_random_directions(random.exponential(CLUSTER_RADIUS, count), random)
    return centres[np.arange(count) % clusters] + offsets


def _in_random_directions(distance: Floats, random: RandomState) -> Floats:
    angle = random.uniform(0, 2 * np.pi, len(distance))
    return distance[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])


def _most_central(position: Floats, junctions: Indices) -> int:
    offsets = position[junctions] - position[junctions].mean(axis=0)
    return int(junctions[np.hypot(*offsets.T).argmin()])


def _planar_edges(position: Floats, count: int, random: RandomState) -> Indices:
    """The shortest spanning tree, and loops from the rest of the triangulation.

    Short edges that join dead ends or distant branches come first. As in HydroGen's networks, few pipes are
    then bridges, and most lie in one looped block.
    """
    points = len(position)
    first, neighbour = Delaunay(position).vertex_neighbor_vertices
    edges = np.column_stack([np.repeat(np.arange(points), np.diff(first)), neighbour])
    edges = np.unique(edges[edges[:, 0] < edges[:, 1]], axis=0)
    length = _lengths(position, edges)
    near, far = edges.T.astype(np.int32)
    tree = minimum_spanning_tree(csr_array((length, (near, far)), (points, points)))
    tree += tree.T
    in_tree = np.asarray(tree[near, far]).ravel() > 0
    degree, depth = np.diff(tree.indptr), dijkstra(tree, indices=0, unweighted=True)
    crowding = degree[near] * degree[far]
    shortcut = 1 + np.abs(depth[near] - depth[far])
    rank = np.where(in_tree, 0, length * crowding / shortcut * random.lognormal(0, 1, len(edges)))
    return edges[np.sort(np.argsort(rank, kind="stable")[:count])]


def _regions(position: Floats, junctions: Indices, count: int) -> list[Indices]:
    """Cut the junctions into compact regions of equal size, so that each reservoir has a like share."""
    if count == 1:
        return [junctions]
    wider_axis = np.ptp(position[junctions], axis=0).argmax()
    ordered = junctions[np.argsort(position[junctions, wider_axis], kind="stable")]
    half = count // 2
    cut = len(ordered) * half // count
    return _regions(position, ordered[:cut], half) + _regions(position, ordered[cut:], count - half)
