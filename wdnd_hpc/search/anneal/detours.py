"""New routes for the mains of a network whose flows no supply forest describes.

A *main* is a run of pipes above their lowest rung, from one meeting of such pipes to the next. A detour takes
it down to the lowest rung, bars one of its pipes, and joins its ends by the way that is cheapest to enlarge,
at prices with some noise. Fitting cannot do that a rung at a time: half-way designs cost more.
"""

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from wdnd_hpc.model import Bools, Design, Indices, Problem

NOISE, REUSE = 0.4, 0.25
MOST_RATIO = 1.5
"""A detour may cost so many times what the main did."""
SHARE = 0.1
"""Of the mains, at most so many are rerouted at once."""
ATTEMPTS = 4


class Detours:
    """It takes each decision for its first pipe."""

    def __init__(self, problem: Problem) -> None:
        network = problem.network
        self._costs, self._node_count = problem.pipe_costs, network.node_count
        self._ends = np.sort([network.start[problem.sized], network.end[problem.sized]], axis=0)
        is_other = ~network.mask(problem.options.links) & ~network.always_shut
        self._is_stop = np.arange(network.node_count) >= network.junction_count
        self._is_stop[np.r_[network.start[is_other], network.end[is_other]]] = True

    def _mains(self, is_large: Bools) -> Indices:
        """A label for each decision, shared along a main."""
        (pipes,), count = np.nonzero(is_large), len(is_large)
        nodes, pipes = self._ends[:, pipes].ravel(), np.tile(pipes, 2)
        passes = (np.bincount(nodes, minlength=self._node_count)[nodes] == 2) & ~self._is_stop[nodes]
        joints = coo_array(
            (np.ones(passes.sum()), (pipes[passes], count + nodes[passes])), (count + self._node_count,) * 2
        )
        return connected_components(joints, directed=False)[1][:count]

    def _cheapest_way(self, price: np.ndarray, one: int, other: int, most: float) -> list[int]:
        pipes = np.argsort(price, kind="stable")[: int(np.isfinite(price).sum())]
        pairs, first = np.unique(
            self._ends[0, pipes] * self._node_count + self._ends[1, pipes], return_index=True
        )
        pipes = pipes[first]
        graph = csr_array(
            (price[pipes], tuple(self._ends[:, pipes].astype(np.int32))), (self._node_count,) * 2
        )
        before, way = dijkstra(graph, False, one, return_predecessors=True, limit=most)[1].tolist(), []
        while before[other] >= 0:
            way.append(
                int(
                    pipes[
                        np.searchsorted(
                            pairs, min(other, before[other]) * self._node_count + max(other, before[other])
                        )
                    ]
                )
            )
            other = before[other]
        return way

    def _reroute(self, design: Design, main: Bools, rng: np.random.Generator) -> bool:
        (ends,) = np.nonzero(np.bincount(self._ends[:, main].ravel()) == 1)
        rung, costs = int(np.median(design[main])), self._costs[np.arange(len(design)), design]
        saving = float((costs - self._costs[:, 0])[main].sum())
        # Even a pipe that is large enough has its price, since it would lose more head.
        price = (
            (self._costs[:, rung] - costs).clip(0)
            + REUSE * rng.random() * np.abs(self._costs[:, rung] - self._costs[:, 0])
            + 1e-9
        )
        price = np.where(main, (costs - self._costs[:, 0]).clip(1e-9), price) * rng.lognormal(
            0, NOISE, len(design)
        )
        price[rng.choice(np.flatnonzero(main))] = np.inf
        way = (
            self._cheapest_way(price, ends[0], ends[1], MOST_RATIO * max(saving, 0)) if len(ends) == 2 else []
        )
        if way:
            design[main], design[way] = 0, np.maximum(design[way], rung)
        return bool(way)

    def of(self, design: Design, rng: np.random.Generator) -> Design:
        """The design with some mains rerouted, the dearer ones more often."""
        design, is_large = design.copy(), design > 0
        label = np.where(is_large, self._mains(is_large), -1)
        excess = np.bincount(
            label[is_large], (self._costs[np.arange(len(design)), design] - self._costs[:, 0])[is_large]
        )
        (mains,) = np.nonzero(excess > 0)
        wanted = 1 + int(SHARE * len(mains) * rng.random())
        for main in mains[np.argsort(rng.exponential(size=len(mains)) / excess[mains])][
            : ATTEMPTS * (wanted + 2)
        ]:
            wanted -= self._reroute(design, label == main, rng)
            if not wanted:
                break
        return design
