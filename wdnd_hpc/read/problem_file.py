"""The problem file: a network with its catalogue and limits."""

from pathlib import Path, PureWindowsPath
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from wdnd_hpc.read.toml_file import read_toml


class ProblemFile(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    network: str
    catalogue: str | None = None
    min_pressure: Annotated[float, Field(allow_inf_nan=False)] | None = None
    max_velocity: Annotated[float, Field(gt=0)] | None = None
    pressure_limits: str | None = None
    fixed_pipes: list[str | int] | None = None
    best_known: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None


def _beside(path: Path, name: str) -> str:
    """A file that `path` names, perhaps with the backslashes of Windows."""
    as_written = path.parent / Path(name).expanduser() if name.startswith("~/") else path.parent / name
    return str(path.parent / PureWindowsPath(name).as_posix() if "\\" in name else as_written)


def read_problem_file(path: Path) -> ProblemFile:
    """The settings, with paths that work from the current folder."""
    settings = read_toml(path, ProblemFile)
    names = settings.model_dump(include={"network", "catalogue", "pressure_limits"}, exclude_none=True)
    return settings.model_copy(update={key: _beside(path, name) for key, name in names.items()})
