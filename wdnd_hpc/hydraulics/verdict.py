"""What `check` says of a design."""

from dataclasses import dataclass, field

from wdnd_hpc.hydraulics.assess.assessment import Assessment, Violation
from wdnd_hpc.hydraulics.doubts import warn_of_coarse_steps
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.model import Problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.text.messages import some, warn


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """EPANET's word on a design, over all periods and cases."""

    feasible: bool
    cost: float | None
    """None where a diameter is not in the catalogue."""
    min_pressure_m: float
    max_velocity_m_s: float
    """Both in the normal day."""
    violations: list[Violation]
    """The faults of tanks, pumps and valves; then one for each limit that is missed, the worst first."""
    warnings: list[str] = field(default_factory=list)
    """All that was said of the problem and the design."""
    tanks: dict[str, dict[str, float]] = field(default_factory=dict)
    """By ID: `start_m`, `lowest_m` and `end_m`."""
    hydrants: dict[str, dict[str, float]] = field(default_factory=dict)
    """By ID: the `flow_l_s` asked for, the `pressure_m` then left there, and the `available_l_s`."""


def assess(problem: Problem, sizes: Sizes) -> Assessment:
    """Assess one set of sizes, in a project opened for the purpose."""
    with EpanetEngine(problem) as engine:
        return engine.assess_sizes(sizes)


def judge(problem: Problem, sizes: Sizes) -> tuple[Verdict, Assessment]:
    """Its warnings are issued, and left for the caller to collect."""
    if len(unset := problem.options.links[sizes.is_placeholder]):
        names = some([problem.network.link_ids[link] for link in unset])
        warn(f"Pipe {names}: a diameter under 1 mm is a placeholder. Size the network, or give a design.")
    hydrants = {}
    with EpanetEngine(problem) as engine:
        seen = engine.assess_sizes(sizes)
        if any(cases.kind == "fire" for cases in problem.cases) and (trial := engine.trial_of(sizes)):
            from wdnd_hpc.hydraulics.hydrants import hydrant_figures

            hydrants = hydrant_figures(problem, trial, seen)
    for sentence in seen.remarks():
        warn(sentence)
    if seen.feasible:
        warn_of_coarse_steps(problem, sizes)
    verdict = Verdict(
        feasible=seen.feasible,
        cost=sizes.cost(problem),
        min_pressure_m=seen.min_pressure_m,
        max_velocity_m_s=seen.max_velocity_m_s,
        violations=seen.violations(),
        tanks=seen.tanks(),
        hydrants=hydrants,
    )
    return verdict, seen
