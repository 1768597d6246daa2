"""What makes two problems the same, and which parts differ where they are not."""

import json

import numpy as np
from numpy.typing import ArrayLike

from wdnd_hpc.campaign.store.problems import hash_of
from wdnd_hpc.model import Limits, Problem


def _numbers(*arrays: ArrayLike | None) -> bytes:
    """Rounded, since a stored copy has been through other units."""
    rows = (() if values is None else np.ravel(values) for values in arrays)
    return json.dumps([[f"{value:.10g}" for value in row] for row in rows]).encode()


def _limits(limits: Limits) -> bytes:
    return _numbers(
        limits.min_pressure, limits.max_pressure, limits.max_velocity, limits.velocity, limits.gradient
    )


def _further_parts(problem: Problem) -> dict[str, bytes]:
    """Each only where the problem has it, so that the hash of any other problem stays what it was."""
    limits, parts = problem.limits, {}
    if not problem.options.are_sizes_alone:
        rungs = problem.ladders
        parts["options"] = _numbers(
            rungs.links, rungs.decision, rungs.diameter, rungs.roughness, rungs.option, rungs.cost
        )
    if limits.velocity is not None or limits.gradient is not None:
        parts["limits of pipes"] = _limits(limits)
    if problem.cases:
        parts["cases"] = b"".join(
            _numbers(each.time, each.demand, each.closed, each.hydrant, each.flow, each.outage)
            + _limits(each.limits)
            for each in problem.cases
        )
    if limits.duties and np.isinf(limits.duties.lowest_end).any():
        parts["tank levels"] = b"free"
    return parts


def _parts(problem: Problem) -> dict[str, bytes]:
    catalogue, limits = problem.catalogue, problem.limits
    return _further_parts(problem) | {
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
    changed = [part for part in {**old, **new} if old.get(part) != new.get(part)]
    if before.network.node_ids != after.network.node_ids or before.network.link_ids != after.network.link_ids:
        return [part for part in changed if part not in ("pressure limits", "fixed pipes")]
    return changed
