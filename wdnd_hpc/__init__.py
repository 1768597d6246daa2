"""Least-cost pipe sizing for water networks.

The names in `__all__` are the public interface, and the modules behind them may change. Each is imported when
first used, so that importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wdnd_hpc.api import Progress, check, solve, write_inp
    from wdnd_hpc.bound.api import Bound, lower_bound
    from wdnd_hpc.campaign.results.reader import load_results
    from wdnd_hpc.errors import InputError, InputWarning
    from wdnd_hpc.hydraulics.assess.assessment import Violation
    from wdnd_hpc.hydraulics.engine import Engine
    from wdnd_hpc.hydraulics.verdict import Verdict
    from wdnd_hpc.load import load_problem
    from wdnd_hpc.model import Design, Problem, State
    from wdnd_hpc.search.protocol import NoFeasibleDesignError, Search
    from wdnd_hpc.search.result import Result

__all__ = [
    "Bound",
    "Design",
    "Engine",
    "InputError",
    "InputWarning",
    "NoFeasibleDesignError",
    "Problem",
    "Progress",
    "Result",
    "Search",
    "State",
    "Verdict",
    "Violation",
    "check",
    "load_problem",
    "load_results",
    "lower_bound",
    "solve",
    "write_inp",
]

_HOMES = {
    "api": ("Progress", "check", "solve", "write_inp"),
    "bound.api": ("Bound", "lower_bound"),
    "campaign.results.reader": ("load_results",),
    "errors": ("InputError", "InputWarning"),
    "load": ("load_problem",),
    "hydraulics.assess.assessment": ("Violation",),
    "hydraulics.engine": ("Engine",),
    "hydraulics.verdict": ("Verdict",),
    "model": ("Design", "Problem", "State"),
    "search.protocol": ("NoFeasibleDesignError", "Search"),
    "search.result": ("Result",),
}

if not TYPE_CHECKING:  # hidden, so that a type checker still catches a misspelt name

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
