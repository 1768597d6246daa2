"""The few limits that bind, each in one period, and the price of missing each."""

import numpy as np

from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.compiled.struct import lane_array
from wdnd_hpc.hydraulics.insight import Sensitivities
from wdnd_hpc.model import Indices

MOST_BLOCKS = 256
MOST_COLUMNS = 2_000_000
"""Blocks times pipes: 64 bytes each in the linear model."""
COVERED = 0.8
"""A limit is not watched in one more period if a watched one shows this share of its worst miss."""
_NO_MISS = -1e9


class Watchlist:
    """A limit is watched from when it is first broken. The first `count` entries of each array are in use."""

    def __init__(self, engine: Sensitivities, pipe_count: int) -> None:
        self._engine, self._rank = engine, engine.limit_ranks()
        self.block_count = min(MOST_BLOCKS, max(4, MOST_COLUMNS // pipe_count))
        self.count = 0
        self.limit, self.period = np.zeros((2, self.block_count * WIDTH), dtype=np.int64)
        self.lanes = lane_array(3, self.block_count)
        self.miss, self.weight, self.surprise = np.asarray(self.lanes).reshape(3, -1)
        self.miss[:] = _NO_MISS
        """`surprise` is by how much the true miss exceeds both zero and the miss that was foreseen."""

    def look(self, new_weight: float, near: float = 0.0) -> None:
        """Take the true misses from the design that the engine stands on, and watch what is newly broken.

        A limit with less than `near` metres to spare counts as broken.
        """
        self._misses, worst, stands_out = self._engine.misses()
        used = slice(self.count)
        limits = self.limit[used]
        miss = self._misses[limits, self.period[used]]
        self.surprise[used] = miss - np.maximum(self.miss[used], 0)
        self.miss[used] = miss
        unseen = np.where(stands_out, COVERED * (worst + near), 0)
        unseen[limits[miss + near >= unseen[limits]]] = 0
        if len(broken := (unseen > 0).nonzero()[0]):
            self.watch(broken, new_weight)

    def watch(self, limits: Indices, weight: float) -> None:
        used, periods = slice(self.count), self._misses[limits].argmax(axis=1)
        self._keep(
            np.r_[self.limit[used], limits],
            np.r_[self.period[used], periods],
            np.r_[self.weight[used], np.full(len(limits), weight)],
            np.r_[self.surprise[used], np.zeros(len(limits))],
        )

    def forget(self, kept: np.ndarray) -> None:
        self._keep(
            *(each[: self.count][kept] for each in (self.limit, self.period, self.weight, self.surprise))
        )

    def _keep(self, limits: Indices, periods: Indices, weights: np.ndarray, surprises: np.ndarray) -> None:
        """Watch these; the tightest of them, if there is no room for all."""
        miss = self._misses[limits, periods]
        order = np.argsort(-miss, kind="stable")[: len(self.limit)]
        order = order[np.argsort(self._rank[limits[order]], kind="stable")]
        self.count = count = len(order)
        self.limit[:], self.period[:], self.miss[:], self.weight[:], self.surprise[:] = 0, 0, _NO_MISS, 0, 0
        self.limit[:count], self.period[:count] = limits[order], periods[order]
        self.miss[:count], self.weight[:count] = miss[order], weights[order]
        self.surprise[:count] = surprises[order]
