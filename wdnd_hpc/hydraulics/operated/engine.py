"""The engine behind the protocols: a `DayEngine`."""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import depth_first_order

from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.hydraulics.engine import FEASIBLE_TESTED, TESTED, UNSOLVED_VIOLATION
from wdnd_hpc.hydraulics.guards import change_each_by_tests, guard_design
from wdnd_hpc.hydraulics.insight import Misses, RungEffects
from wdnd_hpc.hydraulics.operated.day.cases import try_cases
from wdnd_hpc.hydraulics.operated.day.diary import COLUMNS
from wdnd_hpc.hydraulics.operated.day.simulation import new_simulation, simulate
from wdnd_hpc.hydraulics.operated.foresight.effects import Foresight, new_foresight
from wdnd_hpc.hydraulics.operated.foresight.sweep import Agenda, draw_up, new_agenda, sweep
from wdnd_hpc.hydraulics.operated.steady.layout import NONE, layout_of
from wdnd_hpc.hydraulics.operated.steady.state import datum_of
from wdnd_hpc.hydraulics.timing import Extremes
from wdnd_hpc.model import Bools, Design, Indices, Problem, State

HASTES = 1.0, 1.002, 0.998
"""With tanks so much faster or slower, what their levels set off moves by up to three minutes in a day."""


class OperatedEngine:
    name = "native"
    state_version = 1

    def __init__(self, problem: Problem) -> None:
        self._problem, self.layout = problem, layout_of(problem)
        self.simulation = new_simulation(problem, self.layout)
        self.counters = self.simulation.counters
        self._hastes = HASTES if problem.network.equipment.tanks else HASTES[:1]
        self._agendas: dict[RungEffects, Agenda] = {}

    def _try(self, design: Design, in_full: bool, haste: float) -> float:
        guard_design(design, *self._problem.pipe_costs.shape)
        violation = simulate(self.simulation, design, in_full, haste)
        if self._problem.cases and violation < UNSOLVED_VIOLATION and (in_full or not violation):
            return max(violation, try_cases(self.simulation, in_full))
        return violation

    def _counted(self, violation: float) -> float:
        self.counters[TESTED] += 1
        self.counters[FEASIBLE_TESTED] += violation == 0
        return violation

    def test(self, design: Design) -> bool:
        return self._counted(self._try(design, False, 1.0)) == 0

    def violation(self, design: Design) -> float:
        return self._counted(self._try(design, True, 1.0))

    def firm_violation(self, design: Design) -> float:
        violations = (self._try(design, True, haste) for haste in self._hastes)
        return self._counted(next(filter(None, violations), 0.0))

    def change_each(self, design: Design, pipes: Indices, step: int, kept: Bools) -> int:
        return change_each_by_tests(self.test, self._problem.pipe_costs.shape[1], design, pipes, step, kept)

    @cached_property
    def _foresight(self) -> Foresight:
        return new_foresight(self.simulation)

    @cached_property
    def _link_ends(self) -> Indices:
        network = self._problem.network
        return self.layout.place[np.stack([network.start, network.end])]

    def limit_ranks(self) -> Indices:
        limits, layout = self.simulation.limits, self.layout
        (start, end), sources = self._link_ends, layout.place[self._problem.network.junction_count :]
        count, air = limits.head_rows * WIDTH, np.full(len(sources), sources[-1])
        graph = coo_array(
            (np.ones(len(start) + len(air)), (np.r_[start, air], np.r_[end, sources])), (count, count)
        )
        rank, order = np.zeros(count, dtype=np.int64), depth_first_order(graph, air[0], False, False)
        rank[order] = np.arange(len(order))
        duties = np.full((limits.row_count - limits.first_duty_row) * WIDTH, NONE)
        return np.r_[rank, rank, rank[end[layout.slot_link]], duties]

    def misses(self) -> Misses:
        limits = self.simulation.limits
        by_window = np.asarray(limits.worst).reshape(len(limits.worst), -1)
        worst, stands_out = (
            by_window.max(axis=0).astype(np.float64),
            np.ones(by_window.shape[1], dtype=np.bool_),
        )
        for ceilings in range(1 + limits.has_ceilings):
            start, end = self._link_ends[:, self._is_plain] + ceilings * limits.head_rows * WIDTH
            stands_out[np.where(worst[start] < worst[end], start, end)] = False
        return Misses(by_window.T, worst, stands_out)

    @cached_property
    def _is_plain(self) -> Bools:
        return ~np.isin(np.arange(self._problem.network.link_count), self.layout.switch_links)

    def last_levels(self) -> Indices:
        limits, count = self.simulation.limits, self.simulation.tanks.count
        return limits.first_duty_row * WIDTH + count + np.flatnonzero(np.isfinite(limits.duties.last_head))

    def extremes(self) -> Extremes:
        limits, layout, network = self.simulation.limits, self.layout, self._problem.network
        peak_flow, is_used = np.zeros(network.link_count), layout.slot_link != NONE
        peak_flow[layout.slot_link[is_used]] = np.ravel(limits.peak_flow)[is_used]
        return Extremes(
            np.ravel(limits.least_head)[layout.place[:-1]] + np.float64(datum_of(network)), peak_flow
        )

    def rung_effects(self, effects: RungEffects, limit_count: int) -> None:
        if effects not in self._agendas:
            self._agendas[effects] = new_agenda(self.simulation, effects)
        draw_up(self._agendas[effects], self.simulation, effects, limit_count)
        sweep(self._foresight, self.simulation, effects, self._agendas[effects])

    def save(self) -> State:
        """The standing day, from which later solves start."""
        diary = self.simulation.diary
        book = diary.standing[0]
        pages = {name: getattr(diary, name)[book, : diary.length[book]].copy() for name in COLUMNS}
        return pages | {"counters": self.counters.copy(), "order": self.simulation.cases.order.copy()}

    def restore(self, state: State) -> None:
        diary, length = self.simulation.diary, len(state["time"])
        diary.standing[0], diary.length[0], self.counters[:] = 0, length, state["counters"]
        self.simulation.cases.order[:] = state["order"]
        for name in COLUMNS:
            getattr(diary, name)[0, :length] = state[name]
