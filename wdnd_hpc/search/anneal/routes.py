"""The phase that chooses the routes, on a supply forest. It makes no test."""

from dataclasses import replace

import numpy as np

from wdnd_hpc.compiled.struct import Array, lane_array
from wdnd_hpc.model import Design, Problem, State
from wdnd_hpc.search.anneal.forest import Forest, new_forest
from wdnd_hpc.search.anneal.forest_moves import new_rerouting, reroute
from wdnd_hpc.search.anneal.forest_sizes import size_forest
from wdnd_hpc.search.anneal.ladder import rung_price
from wdnd_hpc.search.anneal.phase import Phase

MOVES_PER_STEP = 100
FEW_MOVES, MOST_DILIGENCE = 7.5, 60.0
"""Many cases make every test dear, and routes no dearer. Up to so many times a few moves are then due."""


class Routes(Phase):
    """Each time, it reheats the forest that it last left. `design` then has that forest's cheapest sizes."""

    SAVED = ("_forest.parent", "_forest.feed", "_temperature", "_cooling", "_steps_left")

    def __init__(self, problem: Problem, stream: Array) -> None:
        super().__init__(problem)
        self._forest = new_forest(problem)
        self._moves = new_rerouting(self._forest, stream)
        self._temperature = self._cooling = 0.0
        self._steps_left = 0
        self._diligence = min(max(problem.case_count, 1) ** 0.6, MOST_DILIGENCE)

    def begin(self, moves_per_junction: float, hottest: float, coldest: float) -> None:
        """Temperatures are in rung prices."""
        self._begin_at(self._size(self._forest))
        moves_per_junction, hottest = (
            max(moves_per_junction, FEW_MOVES * self._diligence),
            hottest * self._diligence**0.37,
        )
        choices = int(self._forest.on_loop[: self._forest.junction_count].sum())
        self._steps_left = int(np.ceil(moves_per_junction * choices / MOVES_PER_STEP))
        self._temperature = hottest * rung_price(self.problem, self.design)
        self._cooling = (coldest / hottest) ** (1 / max(self._steps_left, 1))

    def advance(self, work: int) -> None:
        if self._steps_left:
            reroute(self._forest, self._moves, MOVES_PER_STEP, self._temperature)
            self._temperature *= self._cooling
            self._steps_left -= 1
        else:
            self.design[:], self.done = self._size(self._forest), True

    def oversized(self, factor: float) -> Design:
        """The cheapest sizes for so many times the demand. Not for use while the phase is under way."""
        demand = lane_array(*self._forest.demand.shape[:-1])
        demand[:] = factor * self._forest.demand
        return self._size(
            replace(
                self._forest,
                demand=demand,
                fire=factor * self._forest.fire,
                fire_base=factor * self._forest.fire_base,
            )
        )

    def _size(self, forest: Forest) -> Design:
        network = self.problem.network
        types = np.zeros(network.link_count, dtype=np.int16)
        size_forest(forest, types, np.zeros(network.node_count))
        design, options = self.problem.uniform(0), self.problem.options
        np.maximum.at(design, options.decision, types[options.pipes])
        return design

    def restore(self, state: State) -> None:
        super().restore(state)
        self._size(self._forest)
