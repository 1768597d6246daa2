"""A first feasible design, for any search to begin from."""

import math

import numpy as np

from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.model import Design, Problem, State
from wdnd_hpc.search.protocol import NoFeasibleDesignError

PROGRESS = 0.99
"""The violation must fall to this share of its last mark, or patience runs down."""
PATIENCE = 1000
"""Tests without progress before giving up."""


class InitialSolution:
    """The paper's Initial-Solution: the smallest uniform design that holds, going down from the largest.

    Large pipes can break a limit that small ones keep, so sizes that fail before any has held are passed
    over. If none holds, the closest is changed at random for as long as that reduces its violation.

    Call `advance` until `done`; `design` then holds. Before that it is the closest so far.
    """

    def __init__(self, problem: Problem, engine: Engine, rng: np.random.Generator) -> None:
        self._problem, self._engine, self._rng = problem, engine, rng
        self._next_type = len(problem.catalogue) - 1
        self.design = problem.uniform(self._next_type)
        self._violation = self._mark = math.inf
        self._stalled = 0

    @property
    def feasible(self) -> bool:
        return self._violation == 0

    @property
    def done(self) -> bool:
        return self.feasible and self._next_type < 0

    def advance(self, work: int) -> int:
        """Make at most `work` tests, and say how many. Raises `NoFeasibleDesignError` on giving up."""
        tests = 0
        while tests < work and not self.done:
            tests += 1
            if self._next_type >= 0:
                self._try_uniform()
            else:
                self._reduce_violation()
        return tests

    def _try_uniform(self) -> None:
        trial = self._problem.uniform(self._next_type)
        self._next_type -= 1
        if not self.feasible:
            self._keep_if_closer(trial)
        elif self._engine.test(trial):
            self.design = trial
        else:
            self._next_type = -1
        if self._next_type < 0 and not self.feasible and _beyond_every_source(self._problem):
            raise NoFeasibleDesignError

    def _reduce_violation(self) -> None:
        self._keep_if_closer(self._neighbour())
        self._stalled += 1
        if self._violation <= PROGRESS * self._mark:
            self._mark, self._stalled = self._violation, 0
        if self._stalled >= PATIENCE:
            raise NoFeasibleDesignError

    def _keep_if_closer(self, trial: Design) -> None:
        violation = self._engine.violation(trial)
        if violation < self._violation:
            self.design, self._violation = trial, violation

    def _neighbour(self) -> Design:
        """Move a few pipes, or many: a large group soon finds the one pipe in thousands that matters."""
        rng, trial = self._rng, self.design.copy()
        types = len(self._problem.catalogue)
        pipes = rng.integers(len(trial), size=int(len(trial) ** rng.random()))
        step = int(types ** (rng.random() ** 2)) * (1 if rng.random() < 0.5 else -1)
        trial[pipes] = np.clip(trial[pipes] + step, 0, types - 1)
        return trial

    def save(self) -> State:
        return {
            "design": self.design.copy(),
            "next_type": np.array(self._next_type),
            "stalled": np.array(self._stalled),
            "violations": np.array([self._violation, self._mark]),
        }

    def restore(self, state: State) -> None:
        self.design = state["design"].copy()
        self._next_type, self._stalled = int(state["next_type"]), int(state["stalled"])
        self._violation, self._mark = state["violations"].tolist()


def _beyond_every_source(problem: Problem) -> bool:
    """Whether a junction needs more head than any reservoir has, with nothing that could add head."""
    network = problem.network
    if network.extras or (network.demand < 0).any():
        return False
    needed = network.elevation + problem.limits.min_pressure
    return bool(needed.max() > network.source_head.max(axis=1).min())
