"""Where to draw each node, whether or not the file says."""

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from wdnd_hpc.model import Floats, Network

_PIVOTS = 30
_MOST_NODES_TO_RELAX = 600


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
    """Pivot MDS on hop counts, which takes linear time. Small networks are then relaxed by Kamada-Kawai."""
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
    if node_count > _MOST_NODES_TO_RELAX:
        return positions
    relaxed = nx.kamada_kawai_layout(graph, pos=dict(enumerate(positions)))
    return np.array([relaxed[node] for node in range(node_count)])
