"""What a run has achieved."""

from dataclasses import dataclass, field

import numpy as np

from wdnd_hpc.model import Design, Problem
from wdnd_hpc.model.options import Option
from wdnd_hpc.model.sizes import Sizes


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best design of a run as EPANET judged it, and what finding it took.

    Where no feasible design was found, `cost` and `design` are None, `diameters_mm` is empty, and the
    pressure and velocity are those of the design that came closest.
    """

    cost: float | None
    feasible: bool
    diameters_mm: dict[str, float] = field(repr=False)
    min_pressure_m: float
    max_velocity_m_s: float
    algorithm: str
    engine: str
    seed: int
    iterations: int
    tested: int
    feasible_tested: int
    hydraulic_solves: int
    cpu_seconds: float
    wall_seconds: float
    design: Design | None = field(repr=False, compare=False)
    reason: str | None = None
    """Why there is no design, naming the worst junction or pipe."""
    actions: dict[str, str] = field(default_factory=dict, repr=False)
    """By pipe ID, its option. The diameter is the new pipe's for "duplicate", and 0 for "omit"."""
    warnings: list[str] = field(default_factory=list)
    """All that was said of the problem and the design."""
    tanks: dict[str, dict[str, float]] = field(default_factory=dict)
    """By ID: `start_m`, `lowest_m` and `end_m`."""

    @property
    def feasibility_rate(self) -> float:
        return self.feasible_tested / self.tested if self.tested else 0.0


def by_pipe(problem: Problem, design: Design) -> tuple[dict[str, float], dict[str, str]]:
    """A design's `diameters_mm` and `actions`."""
    sizes, words = Sizes.of_design(problem, design), [str(option) for option in Option]
    pipes = [problem.network.link_ids[link] for link in problem.options.pipes.tolist()]
    diameters_mm = np.round(sizes.chosen(problem)[0] * 1000, 6).tolist()
    return dict(zip(pipes, diameters_mm, strict=True)), {
        pipe: words[option] for pipe, option in zip(pipes, sizes.option.tolist(), strict=True)
    }
