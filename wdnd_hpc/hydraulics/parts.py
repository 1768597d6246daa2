"""What a search needs of the hydraulics in order to take a network part by part."""

from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.hydraulics.native.engine import NativeEngine
from wdnd_hpc.hydraulics.native.standing import Hydraulics, standing_hydraulics
from wdnd_hpc.model import Problem


def shows_hydraulics(engine: str) -> bool:
    """On a network of pipes and reservoirs."""
    return engine == NativeEngine.name


def hydraulics_of(engine: Engine) -> Hydraulics:
    """Of the design that it stands on. Asking counts as no test."""
    assert isinstance(engine, NativeEngine)
    return standing_hydraulics(engine)


def engine_for_part(part: Problem) -> Engine:
    """A part has no network file, so EPANET cannot open it."""
    return NativeEngine(part)
