"""Waves of visits. The visits of one wave all start from the same survey, so they can be made in any order.

A round is a wave that improves every district, then waves that repair what those changes did to each other.
"""

import math
from functools import cached_property

import numpy as np

from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.hydraulics.parts import hydraulics_of
from wdnd_hpc.model import Design, Problem, State
from wdnd_hpc.search.districts.district import cut_out
from wdnd_hpc.search.districts.partition import partition
from wdnd_hpc.search.districts.survey import Survey
from wdnd_hpc.search.districts.visit import MEND, SETTLE, Call

DISTRICT_LINKS, REPAIR_LINKS = 1200, 500
MARGIN = 0.02
"""Metres of head that a visit leaves to spare."""
SETTLINGS, MOST_REPAIRS = 2, 15
"""So many repairs settle, and the rest mend. After the last, the round is undone."""
GROWTH = 1.15
"""From one repair to the next, districts and margins grow so much."""


class Waves:
    def __init__(self, problem: Problem, engine: Engine, rng: np.random.Generator) -> None:
        self._problem, self._engine, self._rng = problem, engine, rng
        self.design = problem.uniform(0)
        """With the findings of this wave so far."""
        self.found, self.found_cost = self.design.copy(), math.inf
        self.round, self._repairs, self._seed = -1, 0, 0
        self._surveyed = self.design.copy()
        self._district = np.full(problem.network.node_count, -1)
        self.waiting: list[int] = []
        """The districts of this wave that are still to be visited."""

    @cached_property
    def _survey(self) -> Survey:
        """The engine stands on the surveyed design until the next wave."""
        holds = self.found_cost < math.inf and np.array_equal(self._surveyed, self.found)
        return Survey(self._problem, self._surveyed, hydraulics_of(self._engine), holds)

    def start(self, design: Design, feasible: Design | None) -> None:
        """The first round only makes `design` hold. If it cannot, the next starts from `feasible`."""
        self.design[:] = design
        if feasible is not None:
            self.found[:], self.found_cost = feasible, self._problem.cost(feasible)

    def begin(self) -> None:
        """Test the design, and plan the next wave. One test."""
        violation, cost = self._engine.violation(self.design), self._problem.cost(self.design)
        if violation == 0 and cost < self.found_cost:
            self.found[:], self.found_cost = self.design, cost
        is_over = (
            violation == 0 or self._repairs >= MOST_REPAIRS or (self._repairs and cost > self.found_cost)
        )
        if (
            is_over
            and self.round >= 0
            and self.found_cost < math.inf
            and not np.array_equal(self.design, self.found)
        ):
            self.design[:] = self.found
            return
        if is_over or self.round < 0:
            self.round, self._repairs = self.round + 1, 0
        else:
            self._repairs += 1
        self._surveyed[:], self._seed = self.design, int(self._rng.integers(2**62))
        vars(self).pop("_survey", None)
        most = min(REPAIR_LINKS * self._growth, DISTRICT_LINKS * 2) if self._repairs else DISTRICT_LINKS
        self._district = partition(self._survey, most, self._repairs > 0, self._rng)
        self.waiting = np.unique(self._district[self._district >= 0]).tolist()

    @property
    def _growth(self) -> float:
        return GROWTH ** max(self._repairs - SETTLINGS, 0)

    @property
    def district_count(self) -> int:
        return int(self._district.max()) + 1

    def call(self, number: int) -> Call:
        district = cut_out(self._survey, self._district == number, MARGIN * self._growth)
        repair = SETTLE if self._repairs <= SETTLINGS else MEND
        return Call(
            district, repair if self._repairs or not self.round else self.round, (self._seed, number, 0)
        )

    def take(self, number: int, call: Call, design: Design) -> None:
        self.design[call.district.decisions] = design
        self.waiting.remove(number)

    def save(self) -> State:
        return {
            "designs": np.array([self.design, self.found, self._surveyed]),
            "found_cost": np.array(self.found_cost),
            "position": np.array([self.round, self._repairs, self._seed]),
            "district": self._district.astype(np.int32),
            "waiting": np.array(self.waiting, dtype=np.int64),
        }

    def restore(self, state: State) -> None:
        self.design[:], self.found[:], self._surveyed[:] = state["designs"]
        self.found_cost, self.waiting = float(state["found_cost"]), state["waiting"].tolist()
        self.round, self._repairs, self._seed = state["position"].tolist()
        self._district = state["district"].astype(np.int64)
        vars(self).pop("_survey", None)
