"""One step on the linear model of a day, kept within what that model can be trusted for."""

import numpy as np

from wdnd_hpc.compiled.kernel import kernel
from wdnd_hpc.compiled.lanes import magnitude, spread, total_of
from wdnd_hpc.compiled.struct import Array, Struct, lane_array
from wdnd_hpc.hydraulics.insight import STAY, UP, RungEffects
from wdnd_hpc.hydraulics.timing import DayEngine
from wdnd_hpc.model import Bools, Design, Floats, Indices, Problem
from wdnd_hpc.search.anneal.ladder import steps_from
from wdnd_hpc.search.anneal.linear_model import build_model, new_linear_model
from wdnd_hpc.search.anneal.linear_moves import anneal_model, new_switches
from wdnd_hpc.search.anneal.watchlist import Watchlist

MOVES_PER_PIPE = 10
NEAR, PESSIMISM, TANK_REACH = 1.0, 0.2, 2.0
"""With full care: limits are watched from so near, harms count so much more and benefits so much less, and
the miss of a tank's last level may change by so much in a step. Further off, its pumps switch differently."""
STIR = 0.005
"""A pipe stirs the tanks if a rung up changes the misses of their last levels by so much in all."""
SLACK, FORGET = 0.5, 0.3
"""Each fitting stops watching this share of the limits that have so many metres to spare."""


class Marks(Struct):
    lanes: Array
    """By watched limit: 1 or 0."""


@kernel
def _darken(effects: RungEffects, share: float) -> None:
    """Make each harm larger by a share of itself, and each benefit smaller."""
    for pipe in range(effects.pipe_count):
        for k in range(effects.column_count[pipe]):
            for option in range(
                2 * (k * effects.pipe_count + pipe), 2 * (k * effects.pipe_count + pipe) + STAY
            ):
                effects.column[option] += magnitude(effects.column[option]) * share


@kernel
def _find_stirring(effects: RungEffects, is_tank: Marks, stirs: Bools) -> None:
    for pipe in range(effects.pipe_count):
        total = spread(0)
        for k in range(effects.column_count[pipe]):
            place = k * effects.pipe_count + pipe
            total += magnitude(effects.column[2 * place + UP]) * is_tank.lanes[effects.column_block[place]]
        stirs[pipe] = total_of(total) > STIR


class DayModel:
    def __init__(self, problem: Problem, engine: DayEngine, rng: np.random.Generator, stream: Array) -> None:
        self._rng, self._last_levels = rng, engine.last_levels()
        self._problem, self._engine, self._switches = problem, engine, new_switches(stream)
        self.watchlist = Watchlist(engine, len(problem.sized))
        self.linear = new_linear_model(problem, self.watchlist)
        self._is_tank = Marks(lane_array(self.watchlist.block_count))
        self.stirs = np.ones(len(problem.sized), dtype=np.bool_)
        """By decision, as of the last move. All are taken to, where the tanks may end as they like."""

    @property
    def watched(self) -> Indices:
        return self.watchlist.limit[: self.watchlist.count]

    def look(self, care: float) -> None:
        self.watchlist.look(0.0, NEAR * care)

    def renew(self) -> None:
        """After a fitting's first `look`."""
        watchlist = self.watchlist
        watchlist.forget(
            (watchlist.miss[: watchlist.count] > -SLACK) | (self._rng.random(watchlist.count) > FORGET)
        )
        watchlist.watch(np.setdiff1d(self._last_levels, self.watched), 0.0)

    def move(
        self,
        design: Design,
        weights: Floats,
        temperature: float,
        caution: float,
        care: float,
        spares: tuple[float, float],
    ) -> None:
        """Change the design that the engine stands on. The weights are by limit.

        It aims to leave so many metres to spare: on the tanks' last levels, and on all other limits.
        """
        watchlist, effects = self.watchlist, self.linear.effects
        watchlist.weight[: watchlist.count] = weights[self.watched]
        effects.target[:] = steps_from(self._problem, design)
        self._engine.rung_effects(effects, watchlist.count)
        _darken(effects, PESSIMISM * care)
        (tanks,), reach = (
            np.nonzero(np.isin(self.watched, self._last_levels)),
            TANK_REACH / max(care, 1e-3),
        )
        if len(tanks):
            self._is_tank.lanes.flat = np.isin(np.arange(len(watchlist.limit)), tanks)
            _find_stirring(effects, self._is_tank, self.stirs)
        miss, shift = watchlist.miss[: watchlist.count], np.full(watchlist.count, spares[1], dtype=np.float32)
        shift[tanks] = (miss[tanks] + spares[0]).clip(-reach, reach) - miss[tanks]
        miss += shift
        build_model(self.linear, design, watchlist.count)
        moves = MOVES_PER_PIPE * len(design)
        anneal_model(self.linear, self._switches, design, watchlist.count, moves, temperature, caution)
        miss -= shift
