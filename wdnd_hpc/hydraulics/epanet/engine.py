"""The engine that asks EPANET: the judge of every design, and the baseline for speed."""

from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING, Self

import numpy as np

from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.project import Project
from wdnd_hpc.hydraulics.assess.assessment import Assessment
from wdnd_hpc.hydraulics.assess.observed import Period
from wdnd_hpc.hydraulics.engine import FEASIBLE_TESTED, HYDRAULIC_SOLVES, TESTED, new_counters
from wdnd_hpc.hydraulics.epanet import kernels
from wdnd_hpc.hydraulics.epanet.simulation import (
    ENDED,
    SOLVED,
    Simulation,
    new_simulation,
    set_pipes,
    solve_next,
)
from wdnd_hpc.hydraulics.guards import change_each_by_tests, guard_design
from wdnd_hpc.model import Bools, Design, Floats, Indices, Problem, State
from wdnd_hpc.model.sizes import Sizes

if TYPE_CHECKING:
    from wdnd_hpc.hydraulics.epanet.trial import Trial


class EpanetEngine:
    """Keeps one project open. No verdict depends on an earlier one. Close it, or use it in a `with`.

    A network of pipes and reservoirs whose pipes are simply sized has quick kernels of its own. Any other
    problem has a `Trial`.
    """

    name = "epanet"

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.counters = new_counters()
        self._project = Project(problem.network.text)
        if not problem.network.extras:  # damping is for valves, and only slows pipes down
            self._project.set_option(codes.DAMPING_LIMIT, 0)
        self._open_simulation = new_simulation(problem, self._project, self.counters)
        self._trial: Trial | None = None
        if problem.network.extras or problem.brief:
            from wdnd_hpc.hydraulics.epanet import trial

            self._trial = trial.Trial(problem, self._project, self.counters)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._project.close()
        if self._trial:
            self._trial.close()

    @property
    def _simulation(self) -> Simulation:
        if not self._project.close.alive:
            raise ValueError("the engine is closed")
        return self._open_simulation

    def trial_of(self, sizes: Sizes) -> "Trial | None":
        """The trial, if the problem has one, with these pipes laid."""
        if self._simulation and self._trial:
            self._trial.lay(sizes)
        return self._trial

    def _try(self, design: Design, enough: float) -> float:
        guard_design(design, len(self.problem.sized), len(self.problem.catalogue))
        trial = self.trial_of(Sizes.of_design(self.problem, design))
        assert trial
        violation = trial.violation(enough)
        self.counters[TESTED] += 1
        self.counters[FEASIBLE_TESTED] += violation == 0
        return violation

    def test(self, design: Design) -> bool:
        return self._try(design, 0.0) == 0 if self._trial else kernels.holds(self._simulation, design)

    def violation(self, design: Design) -> float:
        return self._try(design, np.inf) if self._trial else kernels.violation(self._simulation, design)

    def change_each(self, design: Design, pipes: Indices, step: int, kept: Bools) -> int:
        if self._trial:
            return change_each_by_tests(self.test, len(self.problem.catalogue), design, pipes, step, kept)
        return kernels.change_each(self._simulation, design, pipes, step, kept)

    def save(self) -> State:
        state = {"counters": self.counters.copy()}
        return state | {"suspects": self._trial.suspects} if self._trial and self.problem.cases else state

    def restore(self, state: State) -> None:
        self.counters[:] = state["counters"]
        if self._trial and self.problem.cases:
            self._trial.suspects = state["suspects"].copy()

    def highest_speeds(self, design: Design) -> Floats:
        assessment = self.assess(design)
        self.counters[TESTED] += 1
        self.counters[FEASIBLE_TESTED] += assessment.feasible
        self.counters[HYDRAULIC_SOLVES] += assessment.step_count
        return np.max([seen.fastest.value for seen in assessment.readings], axis=0)

    def assess(self, design: Design) -> Assessment:
        """Solve every period and every case tightly. This is not counted as a test."""
        return self.assess_sizes(Sizes.of_design(self.problem, design))

    def assess_sizes(self, sizes: Sizes) -> Assessment:
        """Like `assess`, for diameters that need not be in the catalogue."""
        solves = self.counters[HYDRAULIC_SOLVES]
        assessment = Assessment(self.problem, sizes, self.periods_with(sizes))
        if self._trial:
            assessment.take_in(self._trial.operation(), self._trial.case)
        self.counters[HYDRAULIC_SOLVES] = solves
        return assessment

    def periods(self, design: Design) -> Iterator[Period]:
        """Each period's tightly converged heads and velocities. Finish with them before the next test."""
        return self.periods_with(Sizes.of_design(self.problem, design))

    def periods_with(self, sizes: Sizes) -> Iterator[Period]:
        if trial := self.trial_of(sizes):
            yield from trial.day()
            return
        network, units = self.problem.network, self._project.units
        set_pipes(self._simulation, sizes.diameter / units.diameter, sizes.roughness / units.roughness)
        for period in count():
            head, (velocity, flow) = np.empty(network.node_count), np.empty((2, network.link_count))
            outcome = solve_next(self._simulation, period, head, velocity, flow)
            if outcome == ENDED:
                return
            time, converged = (
                int(self._simulation.seconds[0]),
                outcome == SOLVED and bool(np.isfinite(head).all()),
            )
            head, source_head = np.split(head * units.length, [network.junction_count])
            yield Period(time, head, velocity * units.length, converged, source_head, flow * units.flow)
