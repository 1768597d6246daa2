"""The cheapest feasible designs that phases have found."""

import math

import numpy as np

from wdnd_hpc.model import Design, Problem

SIZE = 6


class Pool:
    """Cheapest first. Designs of equal cost count as one."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.designs: list[Design] = []
        self.least_cost = math.inf

    def add(self, design: Design) -> None:
        by_cost = {self._problem.cost(each): each for each in [design.copy(), *self.designs]}
        self.designs = [by_cost[cost] for cost in sorted(by_cost)[:SIZE]]
        self.least_cost = min(by_cost)

    def pick(self, rng: np.random.Generator, most_ratio: float = math.inf) -> Design:
        """The cheaper, the likelier; none that costs over `most_ratio` times the least."""
        count = sum(self._problem.cost(each) / most_ratio <= self.least_cost for each in self.designs)
        return self.designs[int(rng.random() ** 2 * count)]
