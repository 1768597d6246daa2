"""A first feasible design, for any search to begin from."""

import math

import numpy as np

from wdnd_hpc.hydraulics.assess.bottleneck import find_bottleneck
from wdnd_hpc.hydraulics.assess.static_head import find_too_high
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.model import Design, Problem, State
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.search.protocol import NoFeasibleDesignError

PROGRESS = 0.99
"""The violation must fall to this share of its last mark, or patience runs down."""
LEAST_PATIENCE, MOST_PATIENCE = 1000, 5000
"""Tests without progress before giving up: fewer where a test takes long."""
PATIENCE_LINK_PERIODS = 2_000_000
TEMPERATURE = 0.02
"""The mean share by which a step may worsen the violation. Without it, the walk sticks where limits meet."""
_UNIFORM_TRIED = -1


class InitialSolution:
    """The paper's Initial-Solution: the smallest uniform design that holds, going down from the largest.

    Large pipes can break a limit that small ones keep, so sizes that fail before any has held are passed
    over. If none holds, a model with tanks or pumps may yet hold with its own diameters, around which it was
    tuned. Failing that, the closest is changed at random, in a walk towards less violation.

    Call `advance` until `done`; `design` then holds. Before that it is the closest so far.
    """

    def __init__(self, problem: Problem, engine: Engine, rng: np.random.Generator) -> None:
        self._problem, self._engine, self._rng = problem, engine, rng
        self._next_type = len(problem.catalogue) - 1
        self.design = self._walker = problem.uniform(self._next_type)
        self._violation = self._walker_violation = self._mark = math.inf
        size = problem.network.link_count * problem.network.period_count
        self._patience = min(max(PATIENCE_LINK_PERIODS // size, LEAST_PATIENCE), MOST_PATIENCE)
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
            elif self._next_type == _UNIFORM_TRIED and (self._problem.network.extras or self._problem.brief):
                self._next_type -= 1
                self._step_to(Sizes.in_file(self._problem).rounded_up(self._problem), tolerance=0)
            else:
                self._reduce_violation()
        return tests

    def _try_uniform(self) -> None:
        trial = self._problem.uniform(self._next_type)
        self._next_type -= 1
        if not self.feasible:
            self._step_to(trial, tolerance=0)
        elif self._engine.test(trial):
            self.design = trial
        else:
            self._next_type = -1
        if self._next_type < 0 and not self.feasible and _is_hopeless(self._problem):
            raise NoFeasibleDesignError

    def _reduce_violation(self) -> None:
        self._step_to(self._neighbour(), tolerance=self._rng.exponential(TEMPERATURE))
        self._stalled += 1
        if self._violation <= PROGRESS * self._mark:
            self._mark, self._stalled = self._violation, 0
        if self._stalled >= self._patience:
            raise NoFeasibleDesignError

    def _step_to(self, trial: Design, tolerance: float) -> None:
        violation = self._engine.violation(trial)
        if violation < self._walker_violation * (1 + tolerance):
            self._walker, self._walker_violation = trial, violation
        if violation < self._violation:
            self.design, self._violation = trial, violation

    def _neighbour(self) -> Design:
        """Move a few pipes, or many: a large group soon finds the one pipe in thousands that matters."""
        rng, trial = self._rng, self._walker.copy()
        types = len(self._problem.catalogue)
        pipes = rng.integers(len(trial), size=int(len(trial) ** rng.random()))
        step = int(types ** (rng.random() ** 2)) * (1 if rng.random() < 0.5 else -1)
        trial[pipes] = np.clip(trial[pipes] + step, 0, types - 1)
        return trial

    def save(self) -> State:
        return {
            "design": self.design.copy(),
            "walker": self._walker.copy(),
            "next_type": np.array(self._next_type),
            "stalled": np.array(self._stalled),
            "violations": np.array([self._violation, self._walker_violation, self._mark]),
        }

    def restore(self, state: State) -> None:
        self.design, self._walker = state["design"].copy(), state["walker"].copy()
        self._next_type, self._stalled = int(state["next_type"]), int(state["stalled"])
        self._violation, self._walker_violation, self._mark = state["violations"].tolist()


def _is_hopeless(problem: Problem) -> bool:
    """Whether a junction needs more head than any reservoir has, or more water than can reach it."""
    network = problem.network
    if network.extras or (network.demand < 0).any():
        return False
    heaviest = int(network.demand.sum(axis=1).argmax())
    return (find_too_high(problem) or find_bottleneck(problem, heaviest)) is not None
