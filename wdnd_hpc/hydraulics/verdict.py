"""What `check` says of a design."""

from dataclasses import dataclass

from wdnd_hpc.hydraulics.assess.assessment import Assessment, Violation
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.model import Problem
from wdnd_hpc.model.sizes import SMALLEST_REAL_DIAMETER, Sizes
from wdnd_hpc.text.messages import some, warn


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """EPANET's word on a design, over all periods."""

    feasible: bool
    cost: float | None
    """None where a diameter is not in the catalogue."""
    min_pressure_m: float
    max_velocity_m_s: float
    violations: list[Violation]
    """One for each limit that is missed, the worst first."""


def assess(problem: Problem, sizes: Sizes) -> Assessment:
    """Assess one set of sizes, in a project opened for the purpose."""
    with EpanetEngine(problem) as engine:
        return Assessment(problem, engine.periods_with(sizes))


def judge(problem: Problem, sizes: Sizes) -> Verdict:
    if len(unset := problem.sized[sizes.diameter < SMALLEST_REAL_DIAMETER]):
        names = some([problem.network.link_ids[link] for link in unset])
        warn(f"Pipe {names}: a diameter under 1 mm is a placeholder. Size the network, or give a design.")
    assessment = assess(problem, sizes)
    return Verdict(
        feasible=assessment.feasible,
        cost=sizes.cost(problem),
        min_pressure_m=assessment.min_pressure_m,
        max_velocity_m_s=assessment.max_velocity_m_s,
        violations=assessment.violations(),
    )
