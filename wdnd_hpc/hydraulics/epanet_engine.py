"""The engine that asks EPANET: the judge of every design, and the baseline for speed."""

import ctypes
import math
from collections.abc import Iterator
from itertools import count
from typing import Self

import numpy as np

from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.project import Project
from wdnd_hpc.files.sizes import Sizes
from wdnd_hpc.hydraulics import epanet_kernels as kernels
from wdnd_hpc.hydraulics.assessment import TOLERANCE, Assessment, Period
from wdnd_hpc.hydraulics.engine import new_counters
from wdnd_hpc.hydraulics.epanet_kernels import Precision, Simulation
from wdnd_hpc.model import Bools, Design, Indices, Problem, State

QUICK = (1e-3, 1e-3)
TIGHT = (1e-6, 1e-6)
DOUBT = 0.02


class EpanetEngine:
    """Keeps one project open. No verdict depends on an earlier one. Close it, or use it in a `with`."""

    name = "epanet"

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.counters = new_counters()
        self._project = Project(problem.network.text)
        self._project.set_option(codes.TRIALS, kernels.TRIALS)
        self._project.set_option(codes.EXTRA_TRIALS, 0)
        if not problem.network.extras:  # damping is for valves, and only slows pipes down
            self._project.set_option(codes.DAMPING_LIMIT, 0)
        self._open_simulation = _simulation(problem, self._project, self.counters)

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

    def _checked(self, design: Design) -> Design:
        """Kernels check no index, and a user's own algorithm may hand over anything."""
        design = np.asarray(design)
        if design.shape != self.problem.sized.shape:
            raise ValueError(f"a design has {len(self.problem.sized)} entries, not {design.shape}")
        if design.min() < 0 or design.max() >= len(self.problem.catalogue):
            raise ValueError(f"a design's entries are from 0 to {len(self.problem.catalogue) - 1}")
        return np.ascontiguousarray(design, dtype=np.int16)

    def test(self, design: Design) -> bool:
        return kernels.test_design(self._simulation, self._checked(design), self._simulation.tolerance) == 0

    def violation(self, design: Design) -> float:
        return kernels.test_design(self._simulation, self._checked(design), math.inf)

    def change_each(self, design: Design, pipes: Indices, step: int, kept: Bools) -> int:
        return kernels.change_each(self._simulation, design, pipes, step, kept)

    def save(self) -> State:
        return {"counters": self.counters.copy()}

    def restore(self, state: State) -> None:
        self.counters[:] = state["counters"]

    def assess(self, design: Design) -> Assessment:
        """Solve every period tightly. This is not counted as a test."""
        return Assessment(self.problem, self.periods(design))

    def periods(self, design: Design) -> Iterator[Period]:
        """Each period's tightly converged heads and velocities. Finish with them before the next test."""
        return self.periods_with(Sizes.of_design(self.problem, self._checked(design)))

    def periods_with(self, sizes: Sizes) -> Iterator[Period]:
        """Like `periods`, for diameters that need not be in the catalogue."""
        network, units = self.problem.network, self._project.units
        kernels.set_pipes(
            self._simulation, sizes.diameter / units.diameter, sizes.roughness / units.roughness
        )
        for period in count():
            head, velocity = np.empty(network.junction_count), np.empty(network.link_count)
            outcome = kernels.solve_tightly(self._simulation, period, head, velocity)
            if outcome < 0:
                return
            time = int(self._simulation.seconds[0])
            yield Period(time, head * units.length, velocity * units.length, converged=outcome > 0)


def _simulation(problem: Problem, project: Project, counters: Indices) -> Simulation:
    network, catalogue, limits, units = problem.network, problem.catalogue, problem.limits, project.units
    tight = Precision(TIGHT[0], TIGHT[1] / units.length)
    # Tanks and controls carry any error forward, so there a test solves exactly as an assessment does.
    is_plain = not network.extras
    limited = np.flatnonzero(network.is_pipe & math.isfinite(limits.max_velocity))
    roughness = np.zeros(len(catalogue)) if catalogue.roughness is None else catalogue.roughness
    return Simulation(
        project=int(project.handle.value or 0),
        metres=units.length,
        quick=Precision(QUICK[0], QUICK[1] / units.length) if is_plain else tight,
        tight=tight,
        doubt=DOUBT if is_plain else 0.0,
        tolerance=TOLERANCE / 2,
        period_count=network.period_count if is_plain else 0,
        period_times=network.period_times,
        junction_count=network.junction_count,
        min_head=(network.elevation + limits.min_pressure) / units.length,
        max_head=(network.elevation + limits.max_pressure) / units.length,
        link_count=network.link_count,
        limited_count=len(limited),
        limited_links=limited + 1,
        max_velocity=limits.max_velocity / units.length,
        sized_count=len(problem.sized),
        sized_links=problem.sized + 1,
        minor_loss=network.minor_loss[problem.sized],
        type_diameter=catalogue.diameter / units.diameter,
        type_roughness=roughness / units.roughness,
        loaded=np.full(len(problem.sized), kernels.NO_TYPE, dtype=np.int16),
        counters=counters,
        number=np.zeros(1),
        seconds=np.zeros(1, dtype=ctypes.c_long),
    )
