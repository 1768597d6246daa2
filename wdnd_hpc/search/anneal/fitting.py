"""The phase that fits sizes to the true hydraulics: test, linearise, anneal the linear model, and again."""

import numpy as np

from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.engine import UNSOLVED_VIOLATION, Engine
from wdnd_hpc.hydraulics.insight import STAY, Sensitivities
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.search.anneal.ladder import rung_price, steps_from
from wdnd_hpc.search.anneal.linear_model import build_model, new_linear_model
from wdnd_hpc.search.anneal.linear_moves import anneal_model, new_switches
from wdnd_hpc.search.anneal.phase import Phase
from wdnd_hpc.search.anneal.watchlist import Watchlist

FEWEST_MOVES, MOST_MOVES = 10, 40
"""For each pipe, at each step. A longer fitting makes more."""
MOVES_PER_CASE, MOST_MOVES_FOR_CASES = 0.1, 200
"""The more cases there are, the dearer is each step's test, and the more moves pay between two of them."""
COLDEST = 0.005
RAISE, LOWER, TIGHT = 1.25, 0.97, 0.5
"""A broken limit's weight is raised at each step, and that of one within TIGHT metres is lowered."""
CAUTION = 0.03
CLOSING = 0.8
"""From this share of the steps on, weights rise steeply and changes grow dear, until the design holds."""
CLOSING_RAISE = 3.0
MOST_WEIGHT = 1e7
EXTRA_STEPS = 20
FORGET = 0.1
"""The share of the slack limits that each fitting stops watching."""


class Fitting(Phase):
    SAVED = (
        *("_step", "_steps", "_hottest", "_price", "_first_weight", "_model.choice", "_model.banned_for"),
        *("_watched.count", "_watched.limit", "_watched.period", "_watched.lanes"),
    )

    def __init__(
        self,
        problem: Problem,
        engine: Engine,
        sensitivities: Sensitivities,
        rng: np.random.Generator,
        stream: Array,
    ) -> None:
        super().__init__(problem)
        self._engine, self._sensitivities, self._rng = engine, sensitivities, rng
        self._watched = Watchlist(sensitivities, len(self.design))
        self._model = new_linear_model(problem, self._watched)
        self._switches = new_switches(stream)
        self._moves_for_cases = min(int(MOVES_PER_CASE * problem.case_count), MOST_MOVES_FOR_CASES)
        self._step = self._steps = 0
        self._hottest = self._price = self._first_weight = 0.0

    def begin(self, design: Design, steps: int, hottest: float, weight: float) -> None:
        """The temperature, and the first weight of a metre missed, are in rung prices."""
        self._begin_at(design)
        self._step, self._steps, self._hottest = 0, steps, hottest
        self._price = rung_price(self.problem, design)
        self._model.choice[:], self._model.banned_for[:] = STAY, 0
        self._watched.weight[: self._watched.count] = self._first_weight = weight * self._price

    def advance(self, work: int) -> None:
        violation = self._engine.violation(self.design)
        if violation == 0:
            self._note_feasible()
        overtime = self._step - self._steps
        self.done = violation == UNSOLVED_VIOLATION or overtime >= (EXTRA_STEPS if violation else 0)
        if not self.done:
            self._move(min(self._step / self._steps, 1.0))
            self._step += 1

    def _move(self, progress: float) -> None:
        watched = self._watched
        watched.look(self._first_weight)
        if self._step == 0:
            watched.forget(
                (watched.miss[: watched.count] > -TIGHT) | (self._rng.random(watched.count) > FORGET)
            )
        closing = max(0.0, (progress - CLOSING) / (1 - CLOSING))
        self._reweigh(closing)
        np.minimum(watched.weight, MOST_WEIGHT * self._price, out=watched.weight)
        self._model.effects.target[:] = steps_from(self.problem, self.design)
        self._sensitivities.rung_effects(self._model.effects, watched.count)
        build_model(self._model, self.design, watched.count)
        temperature = self._price * self._hottest * (COLDEST / self._hottest) ** progress
        caution = 1.1 if progress == 1 else CAUTION + closing / 2
        moves = max(min(self._steps // 4, MOST_MOVES), FEWEST_MOVES, self._moves_for_cases) * len(self.design)
        anneal_model(self._model, self._switches, self.design, watched.count, moves, temperature, caution)

    def _reweigh(self, closing: float) -> None:
        used = slice(self._watched.count)
        miss, weight = self._watched.miss[used], self._watched.weight[used]
        broken = miss > 0
        if closing == 0:
            np.multiply(weight, RAISE, out=weight, where=broken)
            np.multiply(weight, LOWER, out=weight, where=broken ^ (miss > -TIGHT))
            return
        # However small a miss is, mending it must come to be worth a rung.
        weight[broken] = np.maximum(
            weight[broken] * CLOSING_RAISE, closing * self._price / (miss[broken] + 1e-5)
        )
