"""What a metre of each limit's miss costs, in rung prices, and for how long each has been broken."""

import numpy as np

from wdnd_hpc.hydraulics.insight import Misses
from wdnd_hpc.model import Floats, Indices

RAISE, LOWER, TIGHT = 1.2, 0.96, 0.5
"""A broken limit's toll is raised at each step, and that of one within TIGHT metres is lowered."""
CLOSING_RAISE, URGENCY, MOST = 1.6, 0.1, 1e4
"""In a careful fitting, the raise itself grows by URGENCY for each step that a limit stays broken."""
HOPELESS_AGE = 25
PATIENCE, HIGH = 6, 200.0
"""A limit is stubborn once it has been broken for so many steps, at so high a toll."""


class Tolls:
    def __init__(self, limit_count: int) -> None:
        self.toll = np.zeros(limit_count)
        self.age = np.zeros(limit_count, dtype=np.int64)

    def due(self, misses: Misses, watched: Indices) -> float:
        """For the limits that are watched or worth watching."""
        counts = misses.stands_out.copy()
        counts[watched] = True
        return float((self.toll * counts * misses.worst.clip(0)).sum())

    def note(self, worst: Floats) -> None:
        self.age[:] = np.where(worst > 0, self.age + 1, 0)

    def stubborn_for(self, most_steps: int) -> int:
        """The age of the oldest stubborn limit that held within so many steps; or 0."""
        return int(
            self.age[(self.age >= PATIENCE) & (self.age <= most_steps) & (self.toll >= HIGH)].max(initial=0)
        )

    def is_hopeless(self) -> bool:
        return bool(((self.age > HOPELESS_AGE) & (self.toll >= MOST)).any())

    def revise(self, worst: Floats, closing: float, care: float) -> None:
        broken = worst > 0
        raised = (
            self.toll[broken]
            * (CLOSING_RAISE if closing else RAISE)
            * (1 + URGENCY * care * (self.age[broken] - 1))
        )
        # However small a miss is, mending it must come to be worth a few rungs.
        self.toll[broken] = np.maximum(raised, 3 * closing / (worst[broken] + 1e-3)).clip(max=MOST)
        if not closing:
            self.toll[~broken & (worst > -TIGHT)] *= LOWER
