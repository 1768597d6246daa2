"""What a run has achieved."""

from dataclasses import dataclass, field

from wdnd_hpc.model import Design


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

    @property
    def feasibility_rate(self) -> float:
        return self.feasible_tested / self.tested if self.tested else 0.0
