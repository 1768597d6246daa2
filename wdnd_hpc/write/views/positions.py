"""Where to draw each node, whether or not the file says."""

import networkx as nx
import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

from wdnd_hpc.model import Floats, Network

_PIVOTS = 30
_MOST_NODES_TO_RELAX, _RELAXATIONS = 3000, 60


def node_positions(network: Network) -> Floats:
    """(nodes, 2): the file's own coordinates, with any gaps filled; failing those, a layout of the graph."""
    known = ~np.isnan(network.coordinates).any(axis=1)
    graph = nx.Graph(zip(network.start.tolist(), network.end.tolist(), strict=True))
    graph.add_nodes_from(range(network.node_count))
    if known.sum() < network.node_count / 2 or not np.ptp(network.coordinates[known], axis=0).any():
        return _laid_out(graph, network.node_count)
    return _with_gaps_filled(graph, network.coordinates.copy(), np.flatnonzero(known).tolist())


def _with_gaps_filled(graph: nx.Graph, positions: Floats, known: list[int]) -> Floats:
    """A node without coordinates goes a little to one side of its neighbours."""
    nudge = np.ptp(positions[known], axis=0).max() / 50
    for layer in list(nx.bfs_layers(graph, known))[1:]:
        for node in layer:
            beside = np.nanmean(positions[list(graph[node])], axis=0)
            positions[node] = beside + nudge * np.array([np.cos(node), np.sin(node)])
    return np.where(np.isnan(positions), positions[known].min(axis=0), positions)


def _laid_out(graph: nx.Graph, node_count: int) -> Floats:
    """Pivot MDS on hop counts, which takes linear time. All but the largest networks are then relaxed."""
    firsts = [min(part) for part in nx.connected_components(graph)]
    nx.add_path(graph, firsts)
    links = csr_array(nx.to_scipy_sparse_array(graph, range(node_count)))
    hops = [dijkstra(links, indices=0)]
    while len(hops) < min(_PIVOTS, node_count):
        hops.append(dijkstra(links, indices=int(np.min(hops, axis=0).argmax())))
    squares = np.square(hops).T
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, spread, _ = np.linalg.svd(centred, full_matrices=False)
    positions = nx.rescale_layout(axes[:, :2] * np.sqrt(spread[:2]))
    positions += np.random.default_rng(0).normal(0, 0.1 / np.sqrt(node_count), positions.shape)  # parts twins
    return _relaxed(positions, dijkstra(links)) if node_count <= _MOST_NODES_TO_RELAX else positions


def _relaxed(positions: Floats, hops: Floats) -> Floats:
    """Stress majorisation, which opens out the branches that scaling lays on top of each other."""
    np.fill_diagonal(hops, np.inf)
    weight = hops**-2
    factor = cho_factor(np.diag(weight.sum(axis=1)) - weight + 1)  # the 1 pins the centre
    for _ in range(_RELAXATIONS):
        pull = 1 / (hops * (cdist(positions, positions) + 1e-9))
        positions = cho_solve(factor, pull.sum(axis=1, keepdims=True) * positions - pull @ positions)
    return positions
