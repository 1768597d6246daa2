"""A list of single-pipe moves that can be left and taken up again at any move."""

import numpy as np

from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.model import Design, State


class Moves:
    """Moves the first `count` of `pipes` by `step` types each, keeping the moves that hold."""

    def __init__(self, engine: Engine, design: Design) -> None:
        self._engine, self._design = engine, design
        self.pipes = np.zeros(len(design), dtype=np.int64)
        self.kept = np.zeros(len(design), dtype=np.bool_)
        self.count = self.step = self.tried = self.kept_count = 0

    def begin(self, count: int, step: int) -> None:
        self.count, self.step, self.tried, self.kept_count = count, step, 0, 0

    @property
    def done(self) -> bool:
        return self.tried == self.count

    def advance(self, work: int) -> int:
        """Make at most `work` tests, and say how many."""
        first = self.tried
        last = self.tried = min(first + work, self.count)
        if last > first:
            pipes, kept = self.pipes[first:last], self.kept[first:last]
            self.kept_count += self._engine.change_each(self._design, pipes, self.step, kept)
        return last - first

    def save(self) -> State:
        return {
            "pipes": self.pipes[: self.count],
            "kept": self.kept[: self.tried].astype(np.int8),
            "step": np.array(self.step),
        }

    def restore(self, state: State) -> None:
        self.count, self.tried, self.step = len(state["pipes"]), len(state["kept"]), int(state["step"])
        self.pipes[: self.count] = state["pipes"]
        self.kept[: self.tried] = state["kept"]
        self.kept_count = int(state["kept"].sum())
