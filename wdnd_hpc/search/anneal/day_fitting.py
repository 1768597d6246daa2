"""Fitting where a test is a whole day, whose course a small change can upset.

A pump that starts at another time brings states that the linear model has not seen. So a step is judged by

    merit = cost + Σ toll × max(0, miss)

and half of it is undone if that has risen. If a limit stays broken whatever its toll, the fitting goes back
to the last design that kept it, in the pipes that bear on the tanks.

When the steps are used up and the design still misses, cost no longer counts: see `Mending`.
"""

import math
from typing import NamedTuple

import numpy as np

from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.engine import UNSOLVED_VIOLATION
from wdnd_hpc.hydraulics.insight import STAY, Misses
from wdnd_hpc.hydraulics.timing import DayEngine
from wdnd_hpc.model import Design, Indices, Problem
from wdnd_hpc.search.anneal.day_model import DayModel
from wdnd_hpc.search.anneal.ladder import rung_price
from wdnd_hpc.search.anneal.mending import Mending
from wdnd_hpc.search.anneal.phase import Phase
from wdnd_hpc.search.anneal.tolls import Tolls
from wdnd_hpc.search.anneal.wary import Wary

COLDEST = 0.005
CLOSING = 0.8
"""From this share of the steps on, tolls rise steeply and changes grow dear, until the design holds."""
EXTRA_STEPS, CAREFUL_EXTRA_STEPS = 20, 30
LEAST_CAUTION, MOST_CAUTION, LAST_CAUTION = 0.03, 0.6, 1.5
"""The surcharge on a change, as a share of its price. A retreat raises it, and a good step lowers it."""
LENIENCE, TANK_TOLL = (3.0, 0.3), (0.15, 5.0)
"""With no care and with full care: the rung prices by which the merit may at first rise for each changed
pipe; and the first toll on the tanks' last levels, over that on other limits."""
SPARE, LAST_SPARE = 1.0, 0.05
"""With full care, it aims so far above those levels at first, and at the end."""
RECALL = 0.8
"""With full care, tolls keep this power of their last rise."""
FALLING = 0.01
"""A step that takes this share off the cost counts only as a quarter."""
MOST_RETREATS, RUINOUS = 4, 1000.0
"""After so many retreats in a row a step is taken, unless its merit is worse by so many rung prices."""
MEMORY = 20


class Manner(NamedTuple):
    """The temperature and the first toll are in rung prices."""

    steps: int
    """With none, it only mends what is broken."""
    hottest: float
    toll: float
    care: float
    """From 0 to 1: how closely it keeps to the tanks' course. Bold fittings find more, but may not close."""

    def blend(self, ends: tuple[float, float]) -> float:
        return float(ends[0] * (ends[1] / ends[0]) ** self.care)


class DayFitting(Phase):
    SAVED = (
        *("_manner", "_step", "_price", "_merit", "_caution", "_retreats", "_last", "_history", "_taken"),
        *(
            "has_closed",
            "_tolls.toll",
            "_tolls.age",
            "_model.stirs",
            "_model.linear.choice",
            "_model.linear.banned_for",
        ),
        *(f"_mending.{name}" for name in Mending.SAVED),
        *(f"_model.watchlist.{name}" for name in ("count", "limit", "period", "lanes")),
    )

    def __init__(self, problem: Problem, engine: DayEngine, rng: np.random.Generator, stream: Array) -> None:
        super().__init__(problem)
        self._engine, self._wary, self._rng = engine, Wary(problem, engine, lambda: self.found_cost), rng
        self._model, self._tolls = DayModel(problem, engine, rng, stream), Tolls(len(engine.limit_ranks()))
        self._manner = np.zeros(len(Manner._fields))
        self._step = self._price = self._merit = self._caution = 0.0
        self._retreats = self._taken = 0
        self._last, self._history = self.design.copy(), np.tile(self.design, (MEMORY, 1))
        """The last design that was taken, and a ring of those before it."""
        self._mending = Mending(self.design)
        self.has_closed = True
        """Whether it ended on a design that holds, or gave up for one that it had found."""

    @property
    def manner(self) -> Manner:
        return Manner._make(self._manner.tolist())

    def begin(self, design: Design, manner: Manner) -> None:
        self._begin_at(design)
        self._manner[:], self._last[:], self._price = manner, design, rung_price(self.problem, design)
        self._step, self._merit, self._caution, self._retreats, self._taken = (
            0.0,
            math.inf,
            LEAST_CAUTION,
            0,
            0,
        )
        self._model.linear.choice[:], self._model.linear.banned_for[:] = STAY, 0
        first = np.full(len(self._tolls.toll), manner.toll)
        first[self._engine.last_levels()] *= manner.blend(TANK_TOLL)
        self._tolls.toll[:] = first * np.maximum(self._tolls.toll / first, 1) ** (RECALL * manner.care)
        self._tolls.age[:] = 0
        self._mending.begin(design)

    @property
    def _progress(self) -> float:
        return self._step / self.manner.steps if self._step < self.manner.steps else 1.0

    @property
    def _temperature(self) -> float:
        return self._price * self.manner.hottest * (COLDEST / self.manner.hottest) ** self._progress

    def advance(self, work: int) -> None:
        violation, manner = self._wary.violation(self.design), self.manner
        if violation == 0:
            self._note_feasible()
        self.has_closed = self.problem.cost(self.design) >= self.found_cost
        overtime = 0 if self.has_closed else EXTRA_STEPS + CAREFUL_EXTRA_STEPS * manner.care
        (changed,) = np.nonzero(self.design != self._last)
        self.done = self._step >= manner.steps + overtime or (
            violation == UNSOLVED_VIOLATION and not len(changed)
        )
        if self.done:
            return
        if 0 < manner.steps <= self._step:
            self._mend(violation)
            return
        misses = self._engine.misses()
        if violation == UNSOLVED_VIOLATION or self._is_worse(misses, len(changed)):
            if violation < UNSOLVED_VIOLATION:
                self._model.look(0.0)  # the next step will know of what this one broke
            self._retreat(changed)
            return
        self._tolls.note(misses.worst)
        is_falling = self.problem.cost(self.design) < (1 - FALLING) * self.problem.cost(self._last)
        if back := self._tolls.stubborn_for(min(self._taken, MEMORY)):
            self._go_back(back)
        elif self._tolls.is_hopeless():
            self.done = True
        else:
            self._go_on(misses)
        self._step += 0.25 if is_falling else 1

    def _mend(self, violation: float) -> None:
        care, model = self.manner.care, self._model
        if violation < UNSOLVED_VIOLATION:
            model.look(care)
            self._tolls.note(worst := self._engine.misses().worst)
            self._tolls.revise(worst, 1.0, care)
        if self._mending.has_strayed(self.design, violation):
            self.design[:], model.linear.choice[:] = self._mending.closest, STAY
            self._step += 0.5
            return
        margin = self._mending.margin
        caution, spares = LEAST_CAUTION + LAST_CAUTION, (care * margin, margin)
        self._last[:] = self.design
        model.move(self.design, self._tolls.toll * self._price, self._temperature, caution, care, spares)
        self._step += 1

    def _merit_now(self, misses: Misses) -> float:
        return self.problem.cost(self.design) + self._price * self._tolls.due(misses, self._model.watched)

    def _is_worse(self, misses: Misses, changes: int) -> bool:
        allowed = changes * (
            self._temperature + self.manner.blend(LENIENCE) * self._price * (1 - self._progress)
        )
        if self._retreats >= MOST_RETREATS:
            allowed += RUINOUS * self._price
        elif changes <= 1:
            return False
        return changes > 0 and self._merit_now(misses) > self._merit + allowed

    def _retreat(self, changed: Indices) -> None:
        undone = self._rng.permutation(changed)[: (len(changed) + 1) // 2]
        self.design[undone], self._model.linear.choice[undone] = self._last[undone], STAY
        self._caution = min(self._caution + 0.05, MOST_CAUTION)
        self._retreats += 1
        self._step += 0.5

    def _go_back(self, steps: int) -> None:
        self._taken, self._step = self._taken - steps, max(self._step - steps / 3, 0.0)
        self.design[:] = self._last[:] = np.where(
            self._model.stirs, self._history[self._taken % MEMORY], self.design
        )
        self._tolls.age[:] = (self._tolls.age - steps - 1).clip(0)
        self._merit, self._model.linear.choice[:] = math.inf, STAY

    def _go_on(self, misses: Misses) -> None:
        care, closing = self.manner.care, max(0.0, (self._progress - CLOSING) / (1 - CLOSING))
        self._model.look(care)
        if self._taken == 0:
            self._model.renew()
        self._history[self._taken % MEMORY] = self._last[:] = self.design
        self._mending.begin(self.design)
        if not self._retreats:
            self._caution = max(0.7 * self._caution, LEAST_CAUTION)
        self._taken, self._retreats, self._price = self._taken + 1, 0, rung_price(self.problem, self.design)
        self._tolls.revise(misses.worst, closing, care)
        self._merit = self._merit_now(misses)
        caution = max(self._caution, LEAST_CAUTION + LAST_CAUTION * closing**2)
        self._model.move(
            self.design,
            self._tolls.toll * self._price,
            self._temperature,
            caution,
            care,
            (care * (SPARE * (1 - self._progress) + LAST_SPARE), 0.0),
        )
