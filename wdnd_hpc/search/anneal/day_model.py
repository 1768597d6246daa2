"""One step on the linear model of a day, kept within what that model can be trusted for."""

import numpy as np

from wdnd_hpc.compiled.kernel import kernel
from wdnd_hpc.compiled.lanes import magnitude
from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.insight import STAY, RungEffects
from wdnd_hpc.hydraulics.timing import DayEngine
from wdnd_hpc.model import Design, Floats, Indices, Problem
from wdnd_hpc.search.anneal.ladder import steps_from
from wdnd_hpc.search.anneal.linear_model import build_model, new_linear_model
from wdnd_hpc.search.anneal.linear_moves import anneal_model, new_switches
from wdnd_hpc.search.anneal.watchlist import Watchlist

MOVES_PER_PIPE = 10
NEAR, PESSIMISM, TANK_REACH = 1.0, 0.2, 2.0
"""With full care: limits are watched from so near, harms count so much more and benefits so much less, and
the miss of a tank's last level may change by so much in a step. Further off, its pumps switch differently."""
SLACK, FORGET = 0.5, 0.3
"""Each fitting stops watching this share of the limits that have so many metres to spare."""


@kernel
def _darken(effects: RungEffects, share: float) -> None:
    for pipe in range(effects.pipe_count):
        for k in range(effects.column_count[pipe]):
            for option in range(
                2 * (k * effects.pipe_count + pipe), 2 * (k * effects.pipe_count + pipe) + STAY
            ):
                effects.column[option] += magnitude(effects.column[option]) * share


class DayModel:
    def __init__(self, problem: Problem, engine: DayEngine, stream: Array) -> None:
        self._problem, self._engine, self._switches = problem, engine, new_switches(stream)
        self.watchlist = Watchlist(engine, len(problem.sized))
        self.linear = new_linear_model(problem, self.watchlist)

    @property
    def watched(self) -> Indices:
        return self.watchlist.limit[: self.watchlist.count]

    def look(self, care: float) -> None:
        self.watchlist.look(0.0, NEAR * care)

    def renew(self, rng: np.random.Generator) -> None:
        """After a fitting's first `look`."""
        watchlist = self.watchlist
        watchlist.forget(
            (watchlist.miss[: watchlist.count] > -SLACK) | (rng.random(watchlist.count) > FORGET)
        )
        watchlist.watch(np.setdiff1d(self._engine.last_levels(), self.watched), 0.0)

    def move(self, design: Design, weights: Floats, temperature: float, caution: float, care: float) -> None:
        """Change the design that the engine stands on. The weights are by limit."""
        watchlist, effects = self.watchlist, self.linear.effects
        watchlist.weight[: watchlist.count] = weights[self.watched]
        effects.target[:] = steps_from(self._problem, design)
        self._engine.rung_effects(effects, watchlist.count)
        _darken(effects, PESSIMISM * care)
        (tanks,), reach = (
            np.nonzero(np.isin(self.watched, self._engine.last_levels())),
            TANK_REACH / max(care, 1e-3),
        )
        beyond = watchlist.miss[tanks] - watchlist.miss[tanks].clip(-reach, reach)
        watchlist.miss[tanks] -= beyond
        build_model(self.linear, design, watchlist.count)
        moves = MOVES_PER_PIPE * len(design)
        anneal_model(self.linear, self._switches, design, watchlist.count, moves, temperature, caution)
        watchlist.miss[tanks] += beyond
