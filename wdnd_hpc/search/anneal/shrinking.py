"""The phase that gets a fair design from few tests, where each is a whole simulation.

It takes many pipes down a size in one test, first those that lose least head for what they save. The group
doubles after a pass and halves after a failure; a pipe that fails alone is left as it is.
"""

import numpy as np

from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.hydraulics.insight import DOWN, Speeds
from wdnd_hpc.model import Design, Floats, Indices, Problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.search.anneal.ladder import steps_from
from wdnd_hpc.search.anneal.phase import Phase

RESURVEY = 0.05
"""Flows are measured again once this share of the pipes has changed."""
OMITTED_BORE = 0.03
"""Metres: a pipe that is omitted is ranked as if it were so narrow."""


class Shrinking(Phase):
    SAVED = ("_peak_flow", "_is_stuck", "_group", "_changes")

    def __init__(self, problem: Problem, engine: Engine, speeds: Speeds) -> None:
        super().__init__(problem)
        self._engine, self._speeds = engine, speeds
        self._prices = np.broadcast_to(problem.catalogue.cost_per_m, problem.pipe_costs.shape)
        if not problem.options.are_sizes_alone:
            length = np.bincount(problem.options.decision, problem.network.length[problem.options.pipes])
            self._prices = problem.pipe_costs / length[:, None]
        self._peak_flow = np.zeros(len(self.design))
        self._is_stuck = np.zeros(len(self.design), dtype=np.bool_)
        self._group = self._changes = 0

    def begin(self, feasible: Design) -> None:
        self._begin_at(feasible)
        self._note_feasible()
        self._group = self._changes = len(feasible) + 2
        self._is_stuck[:] = False

    def advance(self, work: int) -> None:
        if self._changes > RESURVEY * len(self.design) + 1:
            self._measure_flows()
        elif len(pipes := self._most_promising()):
            self._try(pipes)
        else:
            self.done = True

    def _most_promising(self) -> Indices:
        problem, smaller = self.problem, steps_from(self.problem, self.design)[:, DOWN]
        every = np.arange(len(smaller))
        saving = self._prices[every, self.design] - self._prices[every, smaller]
        (pipes,) = np.nonzero((saving > 0) & ~self._is_stuck)
        bore = self._by_decision(Sizes.of_design(problem, smaller).diameter ** 2) ** 0.5
        loss = self._peak_flow[pipes] ** 2 / np.where(bore > 0, bore, OMITTED_BORE)[pipes] ** 5
        return pipes[np.argsort(loss / saving[pipes], kind="stable")][: self._group]

    def _try(self, pipes: Indices) -> None:
        trial = self.design.copy()
        trial[pipes] = steps_from(self.problem, trial)[pipes, DOWN]
        if self._engine.test(trial):
            self.design[:], self._group = trial, 2 * len(pipes)
            self._changes += len(pipes)
            self._note_feasible()
        elif len(pipes) > 1:
            self._group = len(pipes) // 2
        else:
            self._is_stuck[pipes] = True

    def _measure_flows(self) -> None:
        speed = self._speeds.highest_speeds(self.design)
        flow = speed[self.problem.options.links] * Sizes.of_design(self.problem, self.design).diameter ** 2
        self._peak_flow[:], self._changes = self._by_decision(flow), 0

    def _by_decision(self, by_link: Floats) -> Floats:
        """A pipe's and its twin's together; the mean, over a group."""
        problem = self.problem
        return np.bincount(problem.ladders.decision, by_link) / np.bincount(problem.options.decision)
