"""Where a problem comes from: a network file, a problem file or a wntr model, with keywords laid over it."""

import math
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from pydantic import ValidationError

from wdnd_hpc.errors import InputError
from wdnd_hpc.read.problem_file import ProblemFile, read_problem_file
from wdnd_hpc.read.text import read_bytes
from wdnd_hpc.read.toml_file import describe

if TYPE_CHECKING:
    from wntr.network import WaterNetworkModel

PathLike: TypeAlias = str | os.PathLike[str]


class Source(NamedTuple):
    name: str
    settings: ProblemFile
    data: bytes
    """The network, as an input file."""
    problem_file: Path | None


def is_problem_file(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def _as_in_a_file(key: str, value: Any) -> Any:
    if key == "fixed_pipes":
        return [str(pipe) for pipe in (value.split(",") if isinstance(value, str) else value)]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if key == "allow_existing" or isinstance(value, str) or not hasattr(value, "__float__"):
        return value
    number = float(value)
    if key == "min_pressure" and not math.isfinite(number):
        raise InputError(f"The minimum pressure must be a number of metres, not {number}.")
    if key == "max_velocity" and not number > 0:
        raise InputError(f"The maximum velocity must be more than zero, or inf for none, not {number:g}.")
    return number


def _overridden(settings: ProblemFile, keywords: dict[str, Any]) -> ProblemFile:
    given = {key: _as_in_a_file(key, value) for key, value in keywords.items() if value is not None}
    try:
        checked = ProblemFile.model_validate({"network": "", **given})
    except ValidationError as error:
        raise InputError(describe(error.errors()[0], ProblemFile)) from None
    return settings.model_copy(update={key: getattr(checked, key) for key in given})


def open_source(source: "PathLike | WaterNetworkModel", keywords: dict[str, Any]) -> Source:
    """A keyword that is None is not given."""
    if not isinstance(source, str | os.PathLike):
        from wdnd_hpc.read.wntr_model import model_as_inp

        data, settings = model_as_inp(source), ProblemFile(network="the wntr model")
        return Source(Path(source.name or "network").stem, _overridden(settings, keywords), data, None)
    path = Path(source)
    file = path if is_problem_file(path) else None
    settings = read_problem_file(path) if file else ProblemFile.model_construct(network=str(path))
    return Source(path.stem, _overridden(settings, keywords), read_bytes(Path(settings.network)), file)
