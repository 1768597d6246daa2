"""Which engine a problem gets. Choosing needs no compiled code."""

from typing import TYPE_CHECKING

from wdnd_hpc.errors import InputError
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.hydraulics.native.loops import loop_basis
from wdnd_hpc.model import HeadLossLaw, Network, Problem

if TYPE_CHECKING:
    from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine

ENGINES = ("auto", "native", "epanet")

MOST_OPERATIONS = 20_000_000
"""The native engine lists where every multiply-add of its factorisation goes."""


def unmodelled(network: Network) -> list[str]:
    """What the network holds that EPANET alone has equations for."""
    return [*network.extras, *["Chezy-Manning head loss"] * (network.law is HeadLossLaw.CHEZY_MANNING)]


def _beyond_native(problem: Problem) -> list[str]:
    network = problem.network
    if found := [*unmodelled(network), *problem.brief]:
        return found
    densest = (network.link_count - network.junction_count + 2) ** 3 / 6
    if densest > MOST_OPERATIONS and loop_basis(network)[2].operation_count > MOST_OPERATIONS:
        return ["so dense a mesh of loops"]
    return []


def choose_engine(wanted: str, problem: Problem) -> tuple[str, str]:
    """The name of the engine that will run, never "auto", and the reason for it."""
    if wanted not in ENGINES:
        raise InputError(f"There is no engine {wanted!r}. Choose from {', '.join(ENGINES)}.")
    if wanted == "epanet":
        return wanted, "as asked"
    beyond = ", ".join(_beyond_native(problem))
    if not beyond:
        return "native", "as asked" if wanted == "native" else "it models this network exactly"
    if wanted == "native":
        raise InputError(
            f"{problem.name}: the native engine does not model {beyond}. Use the engine auto or epanet."
        )
    return "epanet", f"the native engine does not model {beyond}"


def open_engine(wanted: str, problem: Problem, judge: "EpanetEngine") -> Engine:
    """The engine for a search. `judge` is the run's own EPANET project."""
    if choose_engine(wanted, problem)[0] == "epanet":
        return judge
    from wdnd_hpc.hydraulics.native.engine import NativeEngine

    return NativeEngine(problem)
