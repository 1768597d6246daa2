"""Keeping the results of different problems, parameters or engines apart."""

import json
from collections.abc import Callable, Iterable, Iterator

from wdnd_hpc.campaign.results.inventory import Inventory
from wdnd_hpc.campaign.store.folder import ResultsFolder, file_name
from wdnd_hpc.campaign.store.records import Identity
from wdnd_hpc.errors import InputError

_MOST_LISTED = 10


def _algorithm_changes(old: Identity, new: Identity) -> Iterator[str]:
    if old.base != new.base:
        yield f"it was {old.base}, and is now {new.base}"
        return
    for name in {**old.parameters, **new.parameters}:
        before, after = (
            json.dumps(each[name], sort_keys=True) if name in each else "not set"
            for each in (old.parameters, new.parameters)
        )
        if before != after:
            yield f"{name} was {before}, and is now {after}"


def differences(
    stored: Iterable[Identity],
    wanted: Iterable[Identity],
    what_changed: Callable[[str], str] = lambda _: "problem",
) -> list[str]:
    """How the runs wanted differ from stored runs that have the same instance or algorithm by name."""
    pairs = {(each.instance, each.algorithm): each for each in wanted}
    instances = {each.instance: each for each in pairs.values()}
    algorithms = {each.algorithm: each for each in pairs.values()}
    found = []
    for old in stored:
        instance, algorithm = file_name(old.instance), file_name(old.algorithm)
        if old.problem_hash != instances.get(old.instance, old).problem_hash:
            place = "bounds" if old.key.is_bound else "runs"
            found.append(f"{old.instance}: the {what_changed(old.instance)} changed ({place}/{instance})")
        new = algorithms.get(old.algorithm, old)
        if (old.base, old.parameters) != (new.base, new.parameters):
            found += [
                f"{old.algorithm}: {each} (runs/*/{algorithm})" for each in _algorithm_changes(old, new)
            ]
        if old.engine != (engine := pairs.get((old.instance, old.algorithm), old).engine):
            found.append(
                f"{old.instance}: the engine was {old.engine}, and is now {engine} (runs/{instance})"
            )
    return sorted(set(found))


def _listed(changes: list[str]) -> str:
    more = [f"and {len(changes) - _MOST_LISTED} more"] if len(changes) > _MOST_LISTED else []
    return "".join(f"\n  {change}" for change in changes[:_MOST_LISTED] + more)


def refuse_changes(folder: ResultsFolder, changes: list[str]) -> None:
    if changes:
        raise InputError(
            f"The results in {folder.root} were made under other conditions:{_listed(changes)}\n"
            "Undo the change, give what changed a new name, or use another folder with --results. "
            f"To start those runs afresh, move the folders in brackets out of {folder.root}."
        )


def refuse_mixed(inventory: Inventory) -> None:
    """Run files can disagree if they were copied in, or if two sweeps that disagreed began together."""
    stored = inventory.conditions()
    described = [
        each.model_copy(update={"problem_hash": record.problem_hash})
        if (record := inventory.instances.get(each.instance)) and record.problem_hash != each.problem_hash
        else each
        for each in stored
    ]
    if changes := differences(stored, described):
        raise InputError(
            f"{inventory.folder.root} mixes runs that cannot be compared:{_listed(changes)}\n"
            "Move the odd run files, or the folders in brackets, out of it."
        )
