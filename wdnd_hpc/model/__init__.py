"""Frozen data in SI units: what is to be sized, from which pipes, within which limits."""

from wdnd_hpc.model.catalogue import Catalogue
from wdnd_hpc.model.limits import Limits
from wdnd_hpc.model.network import HeadLossLaw, Network
from wdnd_hpc.model.problem import Problem
from wdnd_hpc.model.types import Bools, Design, Floats, Indices, State

__all__ = [
    "Bools",
    "Catalogue",
    "Design",
    "Floats",
    "HeadLossLaw",
    "Indices",
    "Limits",
    "Network",
    "Problem",
    "State",
]
