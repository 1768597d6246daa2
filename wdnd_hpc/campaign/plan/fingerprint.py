"""What makes two problems the same, and which parts differ where they are not."""

import json

import numpy as np

from wdnd_hpc.campaign.store.problems import hash_of
from wdnd_hpc.model import Floats, Problem


def _numbers(*arrays: Floats | float | None) -> bytes:
    """Rounded, since a stored copy has been through other units."""
    rows = (() if values is None else np.ravel(values) for values in arrays)
    return json.dumps([[f"{value:.10g}" for value in row] for row in rows]).encode()


def _parts(problem: Problem) -> dict[str, bytes]:
    catalogue, limits = problem.catalogue, problem.limits
    return {
        "network": " ".join(problem.network.text.split()).encode(errors="backslashreplace"),
        "catalogue": _numbers(catalogue.diameter, catalogue.cost_per_m, catalogue.roughness),
        "pressure limits": _numbers(limits.min_pressure, limits.max_pressure),
        "velocity limit": _numbers(limits.max_velocity),
        "fixed pipes": json.dumps(problem.sized.tolist()).encode(),
    }


def problem_hash(problem: Problem) -> str:
    """Blind to comments, spacing, the map and `best_known`, on which no result depends."""
    return hash_of(_parts(problem).values())


def changed_parts(before: Problem, after: Problem) -> list[str]:
    old, new = _parts(before), _parts(after)
    changed = [part for part in old if old[part] != new[part]]
    if before.network.node_ids != after.network.node_ids or before.network.link_ids != after.network.link_ids:
        return [part for part in changed if part not in ("pressure limits", "fixed pipes")]
    return changed
