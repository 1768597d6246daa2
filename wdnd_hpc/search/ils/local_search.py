"""Reducing pipes until none can be reduced."""

from typing import Self

import numpy as np

from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.model import Design, Problem, State
from wdnd_hpc.search.ils.candidate_order import draw_order, forbid_failed, new_candidates
from wdnd_hpc.search.ils.moves import Moves
from wdnd_hpc.search.ils.path_list import path_list
from wdnd_hpc.search.ils.settings import Settings


class LocalSearch:
    """Local-Search, on `design` in place. The design holds at every moment.

    The order of a pass does not depend on its verdicts, so it is drawn first and tried in one call.
    """

    def __init__(
        self, problem: Problem, engine: Engine, design: Design, settings: Settings, stream: Array
    ) -> None:
        network = problem.network
        on_path = np.zeros(network.link_count, dtype=np.bool_)
        if settings.protect_paths:
            on_path = path_list(network, settings.alpha)
        length = np.bincount(problem.options.decision, network.length[problem.options.pipes]).astype(float)
        self._candidates = new_candidates(length, on_path[problem.sized], settings.alpha, stream)
        self._design = design
        self._pass = Moves(engine, design)
        self.done = False

    def begin(self, reduction_factor: int) -> Self:
        self._candidates.tabu.fill(False)
        self._begin_pass(reduction_factor)
        self.done = False
        return self

    def _begin_pass(self, factor: int) -> None:
        self._pass.begin(draw_order(self._candidates, self._design, factor, self._pass.pipes), -factor)

    def advance(self, work: int) -> int:
        """Make at most `work` tests, and say how many."""
        moves = self._pass
        tests = moves.advance(work)
        if moves.done:
            if moves.kept_count:
                forbid_failed(self._candidates, moves.pipes, moves.kept, moves.count)
                self._begin_pass(-moves.step)
            self.done = moves.done
        return tests

    def save(self) -> State:
        return {"tabu": self._candidates.tabu.astype(np.int8), **self._pass.save()}

    def restore(self, state: State) -> None:
        self._candidates.tabu[:] = state["tabu"]
        self._pass.restore(state)
        self.done = False
