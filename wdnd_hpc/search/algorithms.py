"""The algorithms that can be asked for by name, and their parameters. Importing this compiles nothing."""

import inspect
import pkgutil
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.model import Problem
from wdnd_hpc.search.ils.settings import VARIANTS, Settings
from wdnd_hpc.search.protocol import Search
from wdnd_hpc.text.messages import suggestion

DEFAULT_ALGORITHM = "anneal"

_CLASSES = {"anneal": "wdnd_hpc.search.districts:anneal"}
"""The built-in searches that take no parameters."""
BUILT_IN = (*_CLASSES, *VARIANTS)

_ILS_RANGES = {
    "alpha": (0.0, 1.0),
    "reduction_factor": (1, 1000),
    "pool_size": (0, 1000),
    "dispersed_probability": (0.0, 1.0),
}
_SEARCH_MEMBERS = ("advance", "save", "restore")


@dataclass(frozen=True)
class Algorithm:
    name: str
    """As results and reports show it."""
    base: str
    """A built-in name, or "package.module:Class"."""
    parameters: dict[str, Any]
    """With the defaults filled in."""

    def build(self, problem: Problem, engine: Engine, rng: np.random.Generator) -> Search:
        if self.base in VARIANTS:
            from wdnd_hpc.search.ils.iterated import IteratedLocalSearch

            return IteratedLocalSearch(problem, engine, rng, replace(VARIANTS[self.base], **self.parameters))
        search_class = pkgutil.resolve_name(_CLASSES.get(self.base, self.base))
        return search_class(problem, engine, rng, **self.parameters)


def find_algorithm(
    base: str, parameters: Mapping[str, Any] | None = None, name: str | None = None
) -> Algorithm:
    """The algorithm `base` with these parameters, shown as `name`. Raises `InputError` if there is none."""
    name, given = name or base, dict(parameters or {})
    if base in VARIANTS:
        return Algorithm(name, base, _ils_parameters(name, VARIANTS[base], given))
    if base in _CLASSES:
        _refuse_unknown(name, given, known=())
        return Algorithm(name, base, {})
    if ":" in base:
        return Algorithm(name, base, _class_parameters(name, _import_search(base), given))
    raise InputError(
        f"There is no algorithm {base!r}.{suggestion(base, BUILT_IN)} "
        f"Choose from {', '.join(BUILT_IN)}, or name your own as package.module:Class."
    )


def _refuse_unknown(name: str, given: Iterable[str], known: Iterable[str]) -> None:
    for key in given:
        if key not in known:
            takes = ", ".join(known) or "none"
            raise InputError(f"{name} has no parameter {key!r}.{suggestion(key, known)} It takes {takes}.")


def _ils_parameters(name: str, settings: Settings, given: dict[str, Any]) -> dict[str, Any]:
    known = [key for key in _ILS_RANGES if settings.raise_together or key != "dispersed_probability"]
    _refuse_unknown(name, given, known)
    values = {key: _in_range(name, key, given.get(key, getattr(settings, key))) for key in known}
    if settings.raise_together and "dispersed_probability" not in given:
        values["dispersed_probability"] = round(1 - values["alpha"], 12)
    return values


def _in_range(name: str, key: str, value: Any) -> float:
    low, high = _ILS_RANGES[key]
    kind = type(low)
    if isinstance(value, bool) or not isinstance(value, int | kind) or not low <= value <= high:
        number = "a whole number" if kind is int else "a number"
        raise InputError(f"{key} of {name} must be {number} from {low:g} to {high:g}, not {value!r}.")
    return kind(value)


def _import_search(path: str) -> Any:
    try:
        search_class = pkgutil.resolve_name(path)
    except ModuleNotFoundError as error:
        advice = "Install it, or put its folder on PYTHONPATH."
        raise InputError(f"The algorithm {path} cannot be imported: {error}. {advice}") from error
    except Exception as error:  # importing runs the user's code
        raise InputError(
            f"The algorithm {path} cannot be imported: {type(error).__name__}: {error}"
        ) from error
    if missing := [member for member in _SEARCH_MEMBERS if not hasattr(search_class, member)]:
        raise InputError(f"{path} is not a search: it has no method {', '.join(missing)}.")
    return search_class


def _class_parameters(name: str, search_class: Any, given: dict[str, Any]) -> dict[str, Any]:
    """The parameters given, and the plain defaults of the rest, so that a changed default is noticed."""
    signature = inspect.signature(search_class)
    own = list(signature.parameters.values())[3:]
    if all(each.kind is not each.VAR_KEYWORD for each in signature.parameters.values()):
        _refuse_unknown(name, given, [each.name for each in own])
    try:
        signature.bind("problem", "engine", "rng", **given)
    except TypeError as error:
        raise InputError(f"{name} cannot be built from (problem, engine, rng, ...): {error}.") from error
    return {each.name: each.default for each in own if isinstance(each.default, int | float | str)} | given
