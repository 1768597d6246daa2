"""Which engine a problem gets."""

from wdnd_hpc.errors import InputError
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.hydraulics.epanet_engine import EpanetEngine
from wdnd_hpc.model import Problem

ENGINES = ("auto", "native", "epanet")


def choose_engine(wanted: str, problem: Problem) -> tuple[str, str]:
    """The name of the engine that will run, never "auto", and the reason for it."""
    if wanted not in ENGINES:
        raise InputError(f"There is no engine {wanted!r}. Choose from {', '.join(ENGINES)}.")
    return "epanet", "as asked"


def open_engine(wanted: str, problem: Problem, judge: EpanetEngine) -> Engine:
    """The engine for a search. `judge` is the run's own EPANET project."""
    choose_engine(wanted, problem)
    return judge
