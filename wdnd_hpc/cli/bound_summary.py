"""Putting a bound into words. Figures are rounded on the safe side."""

import math
from decimal import ROUND_FLOOR, Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wdnd_hpc.bound.api import Bound


def gap_percent(bound: float, cost: float) -> float:
    return 0.0 if cost <= bound * (1 + 1e-12) else 100 * (1 - bound / cost)


def bound_fields(bound: "Bound | None", cost: float | None) -> dict[str, Any]:
    """What `solve --bound` adds to its JSON."""
    if bound is None:
        return {}
    gap = None if cost is None else gap_percent(bound.lower_bound, cost)
    return {"lower_bound": bound.lower_bound, "gap_percent": gap, "infeasible": bound.lower_bound == math.inf}


def sentence(bound: float, cost: float | None = None) -> str:
    """What a bound means, for a design of some cost if there is one."""
    if bound == math.inf:
        return "No design holds, whatever it costs."
    if cost is None:
        return f"No design that holds costs less than {money(bound)}."
    if not (gap := gap_percent(bound, cost)):
        return "Proved optimal: no design that holds costs less."
    return f"{sentence(bound)[:-1]}, so at most {math.ceil(100 * gap) / 100:.2f}% can be saved."


def money(bound: float) -> str:
    """Rounded down, but not for the last digits of a sum."""
    return f"{(Decimal(bound) * Decimal(1 + 2e-13)).quantize(Decimal('0.01'), ROUND_FLOOR):,}"
