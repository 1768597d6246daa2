"""The pipes that ILS+ reduces last."""

import numpy as np

from wdnd_hpc.model import Bools, Indices, Network
from wdnd_hpc.search.shortest_paths import shortest_path_forest


def path_list(network: Network, alpha: float) -> Bools:
    """Path-List: the links on the shortest paths from the largest base demands to their nearest sources."""
    parent, feed = shortest_path_forest(network)
    on_path = np.zeros(network.link_count, dtype=np.bool_)
    for node in _largest_demands(network, alpha):
        while parent[node] >= 0 and not on_path[feed[node]]:
            on_path[feed[node]] = True
            node = parent[node]
    return on_path


def _largest_demands(network: Network, alpha: float) -> Indices:
    base_demand = np.zeros(network.node_count)
    base_demand[: network.junction_count] = network.demand.min(axis=0)
    return np.flatnonzero(base_demand.max() - base_demand <= alpha * np.ptp(base_demand))
