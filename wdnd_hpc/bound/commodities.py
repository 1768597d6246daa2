"""Which customers share a commodity. Any choice is valid. More commodities are stronger, and slower."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from wdnd_hpc.bound.proof.description import Description, SteadyState
from wdnd_hpc.bound.proof.relaxation import REST
from wdnd_hpc.model import Floats, Indices

_NEGLIGIBLE = 0.003
"""Of all demand times its distance from a source: what may be left between customers and their centres."""


def as_graph(description: Description, length: Floats) -> tuple[csr_array, Indices]:
    """The network as a graph both ways, and each entry's link: of parallel ones, the shortest."""
    one, other = np.r_[description.start, description.end], np.r_[description.end, description.start]
    length, size = np.tile(length, 2), description.node_count
    order = np.argsort(length, kind="stable")
    kept = order[np.unique((one * size + other)[order], return_index=True)[1]]
    graph = csr_array((length[kept], (one[kept], other[kept])), shape=(size, size))
    return graph, kept % description.link_count


def commodities(description: Description, state: SteadyState, most: int) -> Indices:
    """By junction. The customer whose demand is carried farthest from any centre becomes the next centre."""
    graph, junctions = as_graph(description, description.length)[0], description.junction_count
    distance = dijkstra(graph, indices=np.arange(junctions, description.node_count), min_only=True)[
        :junctions
    ]
    group, enough = np.full(junctions, REST), _NEGLIGIBLE * (state.demand * distance).sum()
    for number in range(1, most + 1):
        burden = state.demand * distance
        if burden.sum() <= (enough if number % 8 == 0 else 0):  # commodities cost the same up to a whole lane
            break
        from_centre = dijkstra(graph, indices=burden.argmax(), limit=distance.max())[:junctions]
        group[from_centre < distance] = number
        distance = np.minimum(distance, from_centre)
    return group
