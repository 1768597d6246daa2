"""The outer loop of ILS, ILS+ and the variants between them."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from wdnd_hpc.compiled.kernel import kernel
from wdnd_hpc.compiled.random import new_stream
from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.model import Design, Problem, State
from wdnd_hpc.search.ils.acceptance import Memory, Solution, acceptance_criterion
from wdnd_hpc.search.ils.local_search import LocalSearch
from wdnd_hpc.search.ils.one_by_one import OneByOne
from wdnd_hpc.search.ils.perturbation import Perturbation
from wdnd_hpc.search.ils.settings import Settings
from wdnd_hpc.search.start import InitialSolution
from wdnd_hpc.search.state import nest, unnest

Step: TypeAlias = InitialSolution | LocalSearch | Perturbation | OneByOne


@kernel
def _cost(design: Array, pipe_costs: Array) -> float:
    total = 0.0
    for pipe in range(len(design)):
        total += pipe_costs[pipe, design[pipe]]
    return total


class IteratedLocalSearch:
    """Simulation-Based-ILS: an initial solution, then local search, acceptance and perturbation in turn."""

    _step: Step
    _memory: Memory
    """Set once there is an initial solution."""

    def __init__(
        self, problem: Problem, engine: Engine, rng: np.random.Generator, settings: Settings
    ) -> None:
        self._settings, self._rng, self._stream = settings, rng, new_stream(rng)
        self._pipe_costs = problem.pipe_costs
        self._candidate = problem.uniform(0)
        shared = problem, engine, self._candidate, settings, self._stream
        self._initial_solution = InitialSolution(problem, engine, rng)
        self._local_search = LocalSearch(*shared)
        self._perturbation = Perturbation(*shared, rng) if settings.raise_together else OneByOne(*shared)
        self._kinds_of_step = self._initial_solution, self._local_search, self._perturbation
        self.iterations = 0
        self._enter_at(self._initial_solution)

    def _algorithm(self) -> Iterator[Step]:
        """Algorithm 9. It yields each step that makes tests, and goes on once `advance` has finished it.

        A restored search enters the loop at the step that it was saved in.
        """
        if self._step is self._initial_solution:
            yield self._initial_solution
            initial = self._solution(self._initial_solution.design)
            self._memory = Memory(current=initial, best=initial, pool=[initial] * self._settings.pool_size)
            self._candidate[:] = initial.design
            yield self._local_search.begin(self._reduction_factor)
        else:
            yield self._step
        while True:
            if self._step is self._local_search:  # untrue only once, after a pause within a perturbation
                memory = self._memory
                memory.current = acceptance_criterion(self._solution(self._candidate), memory, self._rng)
                self._candidate[:] = memory.current.design
                yield self._perturbation.begin()
            self.iterations += 1
            yield self._local_search.begin(self._reduction_factor)

    @property
    def _reduction_factor(self) -> int:
        """f is halved after each local search, down to 1."""
        return self._settings.reduction_factor >> self.iterations or 1

    def advance(self, work: int) -> None:
        while work > 0:
            work -= self._step.advance(work)
            if self._step.done:
                self._step = next(self._steps)

    def _enter_at(self, step: Step) -> None:
        self._step, self._steps = step, self._algorithm()
        next(self._steps)

    def _solution(self, design: Design) -> Solution:
        copy = design.copy()
        return Solution(copy, _cost(copy, self._pipe_costs))

    @property
    def current(self) -> Design:
        return self._initial_solution.design if self._step is self._initial_solution else self._candidate

    @property
    def best(self) -> Design | None:
        """The design in hand counts too, so that a limit may fall inside a local search."""
        if self._step is self._initial_solution:
            return self._initial_solution.design if self._initial_solution.feasible else None
        in_hand, best = self._solution(self._candidate), self._memory.best
        return in_hand.design if in_hand.cost < best.cost else best.design

    def save(self) -> State:
        state = {
            "phase": np.array(self._kinds_of_step.index(self._step)),
            "iterations": np.array(self.iterations),
            "stream": self._stream.copy(),
            **nest("in_phase", self._step.save()),
        }
        if self._step is not self._initial_solution:
            memory = self._memory
            pool = np.array([member.design for member in memory.pool], dtype=np.int16)
            state["pool"] = pool.reshape(len(memory.pool), len(self._candidate))
            state["candidate"] = self._candidate.copy()
            state["current"] = memory.current.design.copy()
            state["best"] = memory.best.design.copy()
        return state

    def restore(self, state: State) -> None:
        self._enter_at(self._kinds_of_step[int(state["phase"])])
        self._step.restore(unnest("in_phase", state))
        self.iterations = int(state["iterations"])
        self._stream[:] = state["stream"]
        if self._step is not self._initial_solution:
            self._candidate[:] = state["candidate"]
            current, best, *pool = map(self._solution, [state["current"], state["best"], *state["pool"]])
            self._memory = Memory(current, best, pool)
