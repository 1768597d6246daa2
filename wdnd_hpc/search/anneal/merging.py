"""The phase that takes the cheaper parts of one design into another.

Systems of large pipes that touch only through pipes of the smallest size hardly affect each other, so each
can be judged alone. A large network then keeps the best that any round has found for each of its parts.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.model import Design, Indices, Problem
from wdnd_hpc.search.anneal.ladder import rung_price
from wdnd_hpc.search.anneal.phase import Phase

WEIGHT = 3.0
"""Rung prices for a metre of violation, which a fitting is then to remove."""


def pipe_systems(problem: Problem, is_large: np.ndarray) -> Indices:
    """A label for each sized pipe, shared by large pipes that are joined other than through a reservoir."""
    network = problem.network
    start, end = np.sort([network.start[problem.sized], network.end[problem.sized]], axis=0)
    joins = is_large & (end < network.junction_count)
    graph = coo_array((np.ones(joins.sum()), (start[joins], end[joins])), (network.node_count,) * 2)
    return connected_components(graph, directed=False)[1][start]


class Merging(Phase):
    SAVED = ("_donor", "_system", "_violation", "_price", "changed")

    def __init__(self, problem: Problem, engine: Engine) -> None:
        super().__init__(problem)
        self._engine = engine
        self._donor = self.design.copy()
        self._system = np.zeros(len(self.design), dtype=np.int64)
        """For the pipes still to be tried; -1 for the others."""
        self._violation = self._price = 0.0
        self.changed = False

    def begin(self, feasible: Design, donor: Design) -> None:
        self._begin_at(feasible)
        self._donor[:], self._violation, self.changed = donor, 0.0, False
        self._price = rung_price(self.problem, feasible)
        system = pipe_systems(self.problem, (feasible > 0) | (donor > 0))
        costs, pipes = self.problem.pipe_costs, np.arange(len(donor))
        saving = np.bincount(system, costs[pipes, feasible] - costs[pipes, donor])
        self._system[:] = np.where(saving[system] > 0, system, -1)
        self.done = bool(self._system.max() < 0)

    def advance(self, work: int) -> None:
        if self.done:
            return
        taken = self._system == self._system.max()
        trial = np.where(taken, self._donor, self.design)
        saving = self.problem.cost(self.design) - self.problem.cost(trial)
        violation = self._engine.violation(trial)
        if (violation - self._violation) * WEIGHT * self._price < saving:
            self.design[:], self._violation, self.changed = trial, violation, True
            if violation == 0:
                self._note_feasible()
        self._system[taken] = -1
        self.done = bool(self._system.max() < 0)
