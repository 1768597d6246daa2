"""The outer loop of ILS, ILS+ and the variants between them."""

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


@kernel
def _cost(design: Array, cost_per_m: Array, length: Array) -> float:
    total = 0.0
    for pipe in range(len(design)):
        total += cost_per_m[design[pipe]] * length[pipe]
    return total


class IteratedLocalSearch:
    """Simulation-Based-ILS: an initial solution, then local search, acceptance and perturbation in turn."""

    _memory: Memory
    """Set once there is an initial solution."""

    def __init__(
        self, problem: Problem, engine: Engine, rng: np.random.Generator, settings: Settings
    ) -> None:
        self._settings, self._rng, self._stream = settings, rng, new_stream(rng)
        self._prices = np.array(problem.catalogue.cost_per_m), problem.network.length[problem.sized]
        self._candidate = problem.uniform(0)
        shared = problem, engine, self._candidate, settings, self._stream
        self._start = InitialSolution(problem, engine, rng)
        self._local_search = LocalSearch(*shared)
        self._perturbation = Perturbation(*shared, rng) if settings.raise_together else OneByOne(*shared)
        self._phases = self._start, self._local_search, self._perturbation
        self._phase: InitialSolution | LocalSearch | Perturbation | OneByOne = self._start
        self.iterations = 0

    def advance(self, work: int) -> None:
        while work > 0:
            phase = self._phase
            work -= phase.advance(work)
            if not phase.done:
                continue
            if phase is self._local_search:
                self._accept_and_perturb()
            elif phase is self._perturbation:
                self.iterations += 1
                self._search_locally()
            else:
                self._fill_pool()
                self._search_locally()

    def _fill_pool(self) -> None:
        initial = self._solution(self._start.design)
        self._memory = Memory(initial, initial, [initial] * self._settings.pool_size)
        self._candidate[:] = initial.design

    def _search_locally(self) -> None:
        self._phase = self._local_search
        self._local_search.begin(self._settings.reduction_factor >> self.iterations or 1)

    def _accept_and_perturb(self) -> None:
        memory = self._memory
        memory.current = acceptance_criterion(self._solution(self._candidate), memory, self._rng)
        self._candidate[:] = memory.current.design
        self._phase = self._perturbation
        self._perturbation.begin()

    def _solution(self, design: Design) -> Solution:
        copy = design.copy()
        return Solution(copy, _cost(copy, *self._prices))

    @property
    def current(self) -> Design:
        return self._start.design if self._phase is self._start else self._candidate

    @property
    def best(self) -> Design | None:
        """The design in hand counts too, so that a limit may fall inside a local search."""
        if self._phase is self._start:
            return self._start.design if self._start.feasible else None
        in_hand, best = self._solution(self._candidate), self._memory.best
        return in_hand.design if in_hand.cost < best.cost else best.design

    def save(self) -> State:
        state = {
            "phase": np.array(self._phases.index(self._phase)),
            "iterations": np.array(self.iterations),
            "stream": self._stream.copy(),
            **nest("in_phase", self._phase.save()),
        }
        if self._phase is not self._start:
            memory = self._memory
            pool = np.array([member.design for member in memory.pool], dtype=np.int16)
            state["pool"] = pool.reshape(len(memory.pool), len(self._candidate))
            state["candidate"] = self._candidate.copy()
            state["current"] = memory.current.design.copy()
            state["best"] = memory.best.design.copy()
        return state

    def restore(self, state: State) -> None:
        self._phase = self._phases[int(state["phase"])]
        self._phase.restore(unnest("in_phase", state))
        self.iterations = int(state["iterations"])
        self._stream[:] = state["stream"]
        if self._phase is not self._start:
            self._candidate[:] = state["candidate"]
            current, best, *pool = map(self._solution, [state["current"], state["best"], *state["pool"]])
            self._memory = Memory(current, best, pool)
