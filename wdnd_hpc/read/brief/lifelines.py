"""The links that some customer cannot do without."""

import numpy as np

from wdnd_hpc.model import Bools, Network


def lifelines(network: Network, is_usable: Bools) -> Bools:
    """By link: whether every way from the sources to some junction with a demand passes through it."""
    import networkx

    root, first_link = network.junction_count, network.node_count
    start, end = network.start.clip(max=root).tolist(), network.end.clip(max=root).tolist()
    is_one_way = network.is_one_way & bool((network.demand >= 0).all())
    graph = networkx.DiGraph()
    graph.add_node(root)
    for link in np.flatnonzero(is_usable).tolist():  # each link is a node, which can then dominate
        way = [start[link], first_link + link, end[link]]
        networkx.add_path(graph, way if is_one_way[link] else [*way, *way[1::-1]])
    above = networkx.immediate_dominators(graph, root)
    is_needed = np.zeros(first_link + network.link_count, dtype=np.bool_)
    for node in np.flatnonzero(network.demand.any(axis=0)).tolist():
        while node in above and node != root and not is_needed[node]:
            is_needed[node], node = True, above[node]
    return is_needed[first_link:]
