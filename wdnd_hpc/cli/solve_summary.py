"""What `solve` tells an engineer about a design."""

import numpy as np

from wdnd_hpc.hydraulics.assess.assessment import Assessment
from wdnd_hpc.hydraulics.verdict import assess
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.model.sizes import Sizes


def summary(problem: Problem, design: Design, assessment: Assessment) -> str:
    cost = problem.cost(design)
    return "\n".join(
        [
            f"Cost: {cost:,.2f}, confirmed by EPANET in every period.",
            *_saving(problem, cost),
            "",
            *_by_size(problem, design),
            "",
            f"Tightest: {assessment.tightest_junction()}.",
            f"Fastest:  {assessment.fastest_pipe()}.",
        ]
    )


def _saving(problem: Problem, cost: float) -> list[str]:
    own = Sizes.in_file(problem)
    if not (own_cost := own.cost(problem)):
        return []
    against = f"the file's own diameters, which cost {own_cost:,.2f}"
    if cost <= own_cost:
        return [f"Saving: {own_cost - cost:,.2f} ({1 - cost / own_cost:.1%}) against {against}."]
    but = "and hold: search for longer, or keep them" if assess(problem, own).feasible else "but do not hold"
    return [f"No saving: {cost / own_cost - 1:.1%} more than {against} {but}."]


def _by_size(problem: Problem, design: Design) -> list[str]:
    catalogue, length = problem.catalogue, problem.network.length[problem.sized]
    diameter, cost = catalogue.diameter[design], catalogue.cost_per_m[design] * length
    groups = [(f"{size * 1000:g}", diameter == size) for size in np.unique(diameter)]
    groups.append(("all", diameter > 0))
    return [
        f"{'size (mm)':>10} {'pipes':>8} {'metres':>12} {'cost':>18}",
        *(
            f"{name:>10} {chosen.sum():>8,} {length[chosen].sum():>12,.1f} {cost[chosen].sum():>18,.2f}"
            for name, chosen in groups
        ),
    ]
