"""What `solve` tells an engineer about a design."""

from dataclasses import replace

import numpy as np

from wdnd_hpc.cli.tank_table import tank_table
from wdnd_hpc.hydraulics.assess.assessment import Assessment
from wdnd_hpc.hydraulics.verdict import assess
from wdnd_hpc.model import Bools, Problem
from wdnd_hpc.model.options import Option
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.text.messages import count_of
from wdnd_hpc.text.units import SI, UnitSystem

BINDS_WITHIN = 0.5
"""Metres of a limit."""
CASES_SHOWN = 5


def summary(problem: Problem, seen: Assessment, units: UnitSystem = SI) -> str:
    cost, own, equipment = seen.sizes.cost(problem) or 0.0, Sizes.in_file(problem), problem.network.equipment
    cases = f" and in {count_of(problem.case_count, 'case')}" * bool(problem.cases)
    before = None
    if (equipment.tanks or equipment.pumps) and not own.is_placeholder.any():
        before = assess(replace(problem, cases=()), own)
    parts = [
        [
            f"Cost: {cost:,.2f}, confirmed by EPANET in every period{cases}.",
            *["The prices are the paper's."] * problem.statement.has_papers_prices,
            *_saving(problem, cost, own),
            *[
                f"{count_of(len(problem.statement.eased), 'limit')} eased to what the file's own diameters "
                "reach."
            ]
            * bool(problem.statement.eased),
        ],
        [] if problem.options.are_sizes_alone else _by_option(problem, seen.sizes, units),
        _by_size(problem, seen.sizes, units),
        tank_table(seen.tanks(), units.length, before.tanks() if before else None),
        _energy(problem, seen, before),
        [
            f"Tightest: {seen.tightest_junction().in_units(units)}.",
            f"Fastest:  {seen.fastest_pipe().in_units(units)}.",
        ],
        _binding(seen, units),
    ]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _saving(problem: Problem, cost: float, own: Sizes) -> list[str]:
    if not (own_cost := own.cost(problem)):
        return []
    against = f"the file's own diameters, which cost {own_cost:,.2f}"
    if cost <= own_cost:
        return [f"Saving: {own_cost - cost:,.2f} ({1 - cost / own_cost:.1%}) against {against}."]
    but = "and hold: search for longer, or keep them" if assess(problem, own).feasible else "but do not hold"
    return [f"No saving: {cost / own_cost - 1:.1%} more than {against} {but}."]


def _table(
    problem: Problem, sizes: Sizes, title: str, groups: list[tuple[str, Bools]], units: UnitSystem
) -> list[str]:
    length = problem.network.length[problem.options.pipes]
    cost, length = sizes.prices(problem) * length, units.length.of(length)
    return [
        f"{title:>10} {'pipes':>8} {'metres' if units is SI else 'feet':>12} {'cost':>18}",
        *(
            f"{name:>10} {chosen.sum():>8,} {length[chosen].sum():>12,.1f} {cost[chosen].sum():>18,.2f}"
            for name, chosen in groups
        ),
    ]


def _by_option(problem: Problem, sizes: Sizes, units: UnitSystem) -> list[str]:
    groups = [
        (str(option), sizes.option == option) for option in Option if problem.options.allow(option).any()
    ]
    return _table(problem, sizes, "option", groups, units)


def _by_size(problem: Problem, sizes: Sizes, units: UnitSystem) -> list[str]:
    """Of the pipes that are laid."""
    diameter = np.where(np.isin(sizes.option, (Option.SIZE, Option.DUPLICATE)), sizes.chosen(problem)[0], 0)
    groups = [
        (f"{round(units.diameter.of(size), 2):g}", diameter == size) for size in np.unique(diameter) if size
    ]
    title = f"size ({units.diameter.name})"
    return _table(problem, sizes, title, [*groups, ("all", diameter > 0)], units) if groups else []


def _energy(problem: Problem, seen: Assessment, before: Assessment | None) -> list[str]:
    if not (problem.network.equipment.pumps and problem.network.operation.times.duration):
        return []
    against = f", against {before.operation.energy_kwh:,.1f} with the file's own diameters" if before else ""
    return [f"Pumps' energy: {seen.operation.energy_kwh:,.1f} kWh{against}."]


def _binding(seen: Assessment, units: UnitSystem) -> list[str]:
    if not (cases := seen.binding_cases()):
        return []
    near = [limit.in_units(units) for _, miss, limit in cases if miss > -BINDS_WITHIN]
    if not near:
        return [f"No case binds. The nearest: {cases[0][2].in_units(units)}."]
    more = [f"  and {len(near) - CASES_SHOWN:,} more"] * (len(near) > CASES_SHOWN)
    return [
        f"Cases that bind, within {units.pressure.show(BINDS_WITHIN, '.1g')}:",
        *(f"  {limit}" for limit in near[:CASES_SHOWN]),
        *more,
    ]
