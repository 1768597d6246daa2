"""Which engine a problem gets. Choosing needs no compiled code."""

from typing import TYPE_CHECKING

from wdnd_hpc.errors import InputError
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.hydraulics.idle_feeds import with_idle_feeds_shut
from wdnd_hpc.hydraulics.native.loops import loop_basis
from wdnd_hpc.hydraulics.native.periods import are_periods
from wdnd_hpc.model import HeadLossLaw, Problem

if TYPE_CHECKING:
    from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine

ENGINES = ("auto", "native", "epanet")

MOST_OPERATIONS = 20_000_000
"""The native engine lists where every multiply-add of its factorisation goes."""


def is_plain(problem: Problem) -> bool:
    """Whether it has pipes and reservoirs alone, and asks only for sizes. Loop flows then solve it."""
    network = problem.network
    return not network.extras and are_periods(problem) and network.law is not HeadLossLaw.CHEZY_MANNING


def _is_too_dense(problem: Problem) -> bool:
    network = problem.network
    if (network.link_count - network.junction_count + 2) ** 3 / 6 <= MOST_OPERATIONS:
        return False
    if is_plain(problem):
        return loop_basis(network)[2].operation_count > MOST_OPERATIONS
    from wdnd_hpc.hydraulics.operated.steady.layout import layout_of

    return layout_of(problem).pattern.operation_count > MOST_OPERATIONS


def choose_engine(wanted: str, problem: Problem) -> tuple[str, str]:
    """The name of the engine that will run, never "auto", and the reason for it."""
    if wanted not in ENGINES:
        raise InputError(f"There is no engine {wanted!r}. Choose from {', '.join(ENGINES)}.")
    if wanted == "epanet":
        return wanted, "as asked"
    if not _is_too_dense(problem):
        return "native", "as asked" if wanted == "native" else "it models this network exactly"
    reason = "the native engine does not model so dense a mesh of loops"
    if wanted == "native":
        raise InputError(f"{problem.name}: {reason}. Use the engine auto or epanet.")
    return "epanet", reason


def open_engine(wanted: str, problem: Problem, judge: "EpanetEngine") -> Engine:
    """The engine for a search. `judge` is the run's own EPANET project."""
    if choose_engine(wanted, problem)[0] == "epanet":
        return judge
    if not is_plain(problem):
        from wdnd_hpc.hydraulics.operated.engine import OperatedEngine

        return OperatedEngine(with_idle_feeds_shut(problem))
    from wdnd_hpc.hydraulics.native.engine import NativeEngine

    return NativeEngine(problem)
