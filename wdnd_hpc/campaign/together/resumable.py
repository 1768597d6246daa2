"""A run that saves itself now and then."""

import logging
import time
from collections.abc import Callable

from wdnd_hpc.campaign.run.checkpointing import state_version
from wdnd_hpc.campaign.store.run_file import Checkpoint
from wdnd_hpc.campaign.together.checkpoint import CheckpointFile, Saved
from wdnd_hpc.campaign.together.crew import Crew
from wdnd_hpc.model import Problem
from wdnd_hpc.search.algorithms import Algorithm
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.run import Run

log = logging.getLogger(__name__)

CHECKPOINT_SECONDS = 30.0


class Resumable(Run):
    """By itself it searches in this process, along the path of a plain `Run`."""

    def __init__(
        self, problem: Problem, algorithm: Algorithm, seed: int, engine: str, crew: Crew, file: CheckpointFile
    ) -> None:
        super().__init__(problem, algorithm, seed, engine)
        self._crew, self._file = crew, file

    def resume(self, searches: list[Checkpoint]) -> None:
        for checkpoint in searches:
            self._file.check_version(checkpoint, state_version(self))
        self._take_up(searches)
        log.info(f"Going on from {self._file.path}, after {self.clock.cpu_seconds:.1f} s.")

    def _take_up(self, searches: list[Checkpoint]) -> None:
        self.restore(searches[0].state)

    def _searches(self) -> list[Checkpoint]:
        return [Checkpoint(self.save(), state_version(self))]

    def _go_on(self, budget: Budget, should_stop: Callable[[], bool], due: float) -> bool:
        """Search until the budget is spent (True), or a stop comes or a checkpoint is `due` (False)."""
        return super().advance(budget, lambda: should_stop() or time.monotonic() >= due)

    def advance(self, budget: Budget, should_pause: Callable[[], bool] = lambda: False) -> bool:
        def should_stop() -> bool:
            return bool(self._crew.stop) or should_pause()

        while True:
            has_ended = self._go_on(budget, should_stop, time.monotonic() + CHECKPOINT_SECONDS)
            if self._file.path:
                self._file.write(Saved(type(self).__name__, self._searches()))
            if has_ended or should_stop():
                return has_ended
