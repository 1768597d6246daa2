"""The regions into which all designs have been cut, each with its bound."""

import heapq
from collections import Counter
from dataclasses import astuple, dataclass, replace

import numpy as np

from wdnd_hpc.bound.proof.region import Split
from wdnd_hpc.bound.proof.tariff import Prices
from wdnd_hpc.model import Floats

NONE = -1


@dataclass(frozen=True)
class Leaf:
    """A region that has not been cut."""

    bound: float
    value: float = -np.inf
    """What the witness's prices gave, before it was rounded up."""
    witness: int = NONE
    """The region, itself or one that it is part of, whose prices gave that."""
    rounds: int = 0
    """Of ascent, in this region."""
    gain: float = np.inf
    """In the last round."""
    cut: int = NONE
    """The cut that made it; after a round, the best one to make."""
    at: float = 0.0
    promise: float = 0.0


class Tree:
    def __init__(self, leaves: dict[int, Leaf], splits: list[Split], prices: dict[int, Prices]) -> None:
        self.leaves, self.splits, self.prices = leaves, splits, prices
        self._queue = sorted((leaf.bound, -region) for region, leaf in leaves.items())
        self._witnessed = Counter(leaf.witness for leaf in leaves.values())

    @property
    def lowest(self) -> int:
        """The region with the least bound; of equals, the newest."""
        return -self._queue[0][1]

    def update_lowest(self, leaf: Leaf, prices: Prices) -> None:
        """The prices are kept if they have raised its value. Those that no leaf needs are dropped."""
        region, old = self.lowest, self.leaves[self.lowest]
        if leaf.value > old.value:
            self.prices[region] = prices
        self.leaves[region] = leaf
        heapq.heapreplace(self._queue, (leaf.bound, -region))
        self._witnessed[leaf.witness] += 1
        self._witnessed[old.witness] -= 1
        if not self._witnessed[old.witness]:
            self.prices.pop(old.witness, None)

    def split_lowest(self, state: int, place: int) -> None:
        region = -heapq.heappop(self._queue)[1]
        leaf = self.leaves.pop(region)
        self.splits.append(Split(region, state, place, leaf.at))
        self._witnessed[leaf.witness] += 1
        for part in 2 * len(self.splits) - 1, 2 * len(self.splits):
            self.leaves[part] = replace(leaf, rounds=0)
            heapq.heappush(self._queue, (leaf.bound, -part))

    def leaf_table(self) -> Floats:
        return np.array([(region, *astuple(leaf)) for region, leaf in self.leaves.items()])


def leaves_from(table: Floats) -> dict[int, Leaf]:
    return {
        int(region): Leaf(bound, value, int(witness), int(rounds), gain, int(cut), at, promise)
        for region, bound, value, witness, rounds, gain, cut, at, promise in table.tolist()
    }
