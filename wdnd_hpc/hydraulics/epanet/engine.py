"""The engine that asks EPANET: the judge of every design, and the baseline for speed."""

from collections.abc import Iterator
from itertools import count
from typing import Self

import numpy as np

from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.project import Project
from wdnd_hpc.hydraulics.assess.assessment import Assessment, Period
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
from wdnd_hpc.model import Bools, Design, Floats, Indices, Problem, State
from wdnd_hpc.model.sizes import Sizes


class EpanetEngine:
    """Keeps one project open. No verdict depends on an earlier one. Close it, or use it in a `with`."""

    name = "epanet"

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.counters = new_counters()
        self._project = Project(problem.network.text)
        if not problem.network.extras:  # damping is for valves, and only slows pipes down
            self._project.set_option(codes.DAMPING_LIMIT, 0)
        self._open_simulation = new_simulation(problem, self._project, self.counters)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._project.close()

    @property
    def _simulation(self) -> Simulation:
        if not self._project.close.alive:
            raise ValueError("the engine is closed")
        return self._open_simulation

    def test(self, design: Design) -> bool:
        return kernels.holds(self._simulation, design)

    def violation(self, design: Design) -> float:
        return kernels.violation(self._simulation, design)

    def change_each(self, design: Design, pipes: Indices, step: int, kept: Bools) -> int:
        return kernels.change_each(self._simulation, design, pipes, step, kept)

    def save(self) -> State:
        return {"counters": self.counters.copy()}

    def restore(self, state: State) -> None:
        self.counters[:] = state["counters"]

    def highest_speeds(self, design: Design) -> Floats:
        assessment = self.assess(design)
        self.counters[TESTED] += 1
        self.counters[FEASIBLE_TESTED] += assessment.feasible
        self.counters[HYDRAULIC_SOLVES] += assessment.step_count
        return assessment.fastest.value

    def assess(self, design: Design) -> Assessment:
        """Solve every period tightly. This is not counted as a test."""
        return Assessment(self.problem, self.periods(design))

    def periods(self, design: Design) -> Iterator[Period]:
        """Each period's tightly converged heads and velocities. Finish with them before the next test."""
        return self.periods_with(Sizes.of_design(self.problem, design))

    def periods_with(self, sizes: Sizes) -> Iterator[Period]:
        """Like `periods`, for diameters that need not be in the catalogue."""
        network, units = self.problem.network, self._project.units
        set_pipes(self._simulation, sizes.diameter / units.diameter, sizes.roughness / units.roughness)
        for period in count():
            head, velocity = np.empty(network.junction_count), np.empty(network.link_count)
            outcome = solve_next(self._simulation, period, head, velocity)
            if outcome == ENDED:
                return
            time = int(self._simulation.seconds[0])
            yield Period(time, head * units.length, velocity * units.length, converged=outcome == SOLVED)
