"""Which design the search goes on from."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wdnd_hpc.model import Design


class Solution(NamedTuple):
    """A feasible design that nothing changes any more."""

    design: Design
    cost: float


@dataclass
class Memory:
    current: Solution
    best: Solution
    pool: list[Solution]

    def replace_worst(self, candidate: Solution) -> None:
        costs = [member.cost for member in self.pool]
        self.pool[costs.index(max(costs))] = candidate


def acceptance_criterion(candidate: Solution, memory: Memory, rng: np.random.Generator) -> Solution:
    """Acceptance-Criterion: choose the design to perturb next."""
    if candidate.cost >= memory.current.cost:
        choices = [*memory.pool, memory.best]
        return choices[int(rng.random() * len(choices))]
    if candidate.cost < memory.best.cost:
        memory.best = candidate
    else:
        memory.replace_worst(candidate)
    return candidate
