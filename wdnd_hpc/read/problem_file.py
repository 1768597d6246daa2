"""The problem file: a network with its catalogue, options, limits and cases."""

import datetime
from collections.abc import Callable
from pathlib import Path, PureWindowsPath
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from wdnd_hpc.read import quantities
from wdnd_hpc.read.toml_file import read_toml


def _time(value: object) -> object:
    text = value.isoformat() if isinstance(value, datetime.time) else str(value)
    quantities.seconds_of(text)
    return text


def _time_or_peak(value: object) -> object:
    return "peak" if str(value).lower() == "peak" else _time(value)


def _listed(value: object) -> object:
    return [value] if isinstance(value, str | int) else value


Pressure: TypeAlias = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(quantities.PRESSURE)]
Velocity: TypeAlias = Annotated[float, Field(gt=0), BeforeValidator(quantities.VELOCITY)]
Gradient: TypeAlias = Annotated[float, Field(gt=0), BeforeValidator(quantities.GRADIENT)]
Diameter: TypeAlias = Annotated[float, Field(ge=0), BeforeValidator(quantities.DIAMETER)]
Flow: TypeAlias = Annotated[float, Field(ge=0, le=1e9), BeforeValidator(quantities.FLOW)]
Amount: TypeAlias = Annotated[float, Field(ge=0, le=1e15)]
Ids: TypeAlias = Annotated[list[str | int], BeforeValidator(_listed)]
OptionName: TypeAlias = Literal["size", "omit", "keep", "reline", "duplicate"]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Reline(_Table):
    cost_per_m: Amount
    roughness: Annotated[float, Field(gt=0, allow_inf_nan=False)]


class PipesTable(_Table):
    ids: Ids | None = None
    tag: str | None = None
    file: str | None = None
    options: Annotated[list[OptionName], Field(min_length=1), BeforeValidator(_listed)] | None = None
    catalogue: str | None = None
    min_diameter: Diameter | None = None
    max_diameter: Diameter | None = None
    same_size: bool | None = None
    reline: Reline | None = None


class LoadTable(_Table):
    at: Annotated[str, BeforeValidator(_time_or_peak)] = "peak"
    demand_factor: Amount = 1.0
    min_pressure: Pressure | None = None
    pressure_limits: str | None = None
    max_velocity: Velocity | None = None
    max_gradient: Gradient | None = None


class CaseTable(LoadTable):
    name: str | None = None
    extra_demand: dict[str, Flow] = {}
    closed: Ids = []


class FireTable(LoadTable):
    flow: Flow | None = None
    hydrants: str | list[str | int] = "customers"


class OutagesTable(LoadTable):
    pipes: Ids = ["*"]


class ProblemFile(_Table):
    network: str
    catalogue: str | None = None
    min_pressure: Pressure | None = None
    max_velocity: Velocity | None = None
    pressure_limits: str | None = None
    fixed_pipes: list[str | int] | None = None
    best_known: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None
    pressure_at: Literal["all", "customers"] = "all"
    allow_existing: bool = False
    tank_levels: Literal["sustain", "free"] = "sustain"
    time_step: Annotated[str, BeforeValidator(_time)] | None = None
    min_diameter: Diameter | None = None
    max_gradient: Gradient | None = None
    pipes: list[PipesTable] = []
    cases: list[CaseTable] = []
    fire: FireTable | None = None
    outages: OutagesTable | None = None

    def rename_files(self, rename: Callable[[str], str]) -> None:
        """Change, in place, each name of a file."""
        tables: list[Any] = [self, *self.pipes, *self.cases, self.fire, self.outages]
        for table in tables:
            for key in ("network", "catalogue", "pressure_limits", "file", "hydrants"):
                name = getattr(table, key, None)
                if isinstance(name, str) and (key, name) != ("hydrants", "customers"):
                    setattr(table, key, rename(name))


def _beside(path: Path, name: str) -> str:
    """A file that `path` names, perhaps with the backslashes of Windows."""
    as_written = path.parent / Path(name).expanduser() if name.startswith("~/") else path.parent / name
    return str(path.parent / PureWindowsPath(name).as_posix() if "\\" in name else as_written)


def read_problem_file(path: Path) -> ProblemFile:
    """The settings, with paths that work from the current folder."""
    settings = read_toml(path, ProblemFile)
    settings.rename_files(lambda name: _beside(path, name))
    return settings
