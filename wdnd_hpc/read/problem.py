"""Loading a problem from a network file, a problem file or a wntr model."""

import math
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Catalogue, HeadLossLaw, Indices, Limits, Network, Problem
from wdnd_hpc.model.sizes import SMALLEST_REAL_DIAMETER
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.catalogue import paper_catalogue, read_catalogue
from wdnd_hpc.read.inp.reader import read_inp
from wdnd_hpc.read.pressure_limits import read_pressure_limits
from wdnd_hpc.read.problem_file import ProblemFile, read_problem_file
from wdnd_hpc.read.tables.pipe_columns import roughness_doubt, unsuitable_roughness
from wdnd_hpc.read.text import read_bytes
from wdnd_hpc.text.messages import quoted, some, suggestion, warn

if TYPE_CHECKING:
    from wntr.network import WaterNetworkModel

PathLike: TypeAlias = str | os.PathLike[str]

MIN_PRESSURE = 20.0
MAX_VELOCITY = 2.0


def load_problem(
    source: "PathLike | WaterNetworkModel",
    *,
    catalogue: PathLike | None = None,
    min_pressure: float | None = None,
    max_velocity: float | None = None,
    pressure_limits: PathLike | None = None,
    fixed_pipes: Iterable[str] | None = None,
) -> Problem:
    """Read a sizing problem. An argument that is given overrides the problem file.

    Args:
        source: An EPANET `.inp` file, a `.toml` problem file, or a wntr `WaterNetworkModel`.
        catalogue: A CSV file of diameters and prices. The default is the paper's.
        min_pressure: Metres of head above every junction; 20 by default.
        max_velocity: Metres a second in every pipe; 2 by default, and `math.inf` for no limit.
        pressure_limits: A CSV file of limits for single junctions.
        fixed_pipes: The IDs of pipes that are kept as they are, and not costed.

    Raises:
        InputError: A file or value cannot be used. Doubts are issued as `InputWarning`.
    """
    name, settings, data = _open(source)
    network = read_inp(settings.network, data)
    types = _catalogue(settings.catalogue if catalogue is None else catalogue, network.law)
    fixed = (settings.fixed_pipes or ()) if fixed_pipes is None else fixed_pipes
    sized = _sized_pipes(settings.network, network, fixed.split(",") if isinstance(fixed, str) else fixed)
    choices = len(sized) * len(types)
    ceilings.refuse_above(ceilings.PIPE_CHOICES, choices, "pipes times sizes", settings.network)
    _doubt_roughness(settings.network, network)
    limits = _limits(
        network,
        next(each for each in (min_pressure, settings.min_pressure, MIN_PRESSURE) if each is not None),
        next(each for each in (max_velocity, settings.max_velocity, MAX_VELOCITY) if each is not None),
        settings.pressure_limits if pressure_limits is None else pressure_limits,
    )
    return Problem(name, network, types, limits, sized, data, settings.best_known)


def problem_files(path: PathLike) -> list[Path]:
    """The files that a problem is read from: `path`, then any that it names."""
    if not _is_problem_file(Path(path)):
        return [Path(path)]
    settings = read_problem_file(Path(path))
    return [
        Path(each) for each in (path, settings.network, settings.catalogue, settings.pressure_limits) if each
    ]


def _is_problem_file(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def _open(source: "PathLike | WaterNetworkModel") -> tuple[str, ProblemFile, bytes]:
    """The problem's name, its settings, and its network as the bytes of an input file."""
    if not isinstance(source, str | os.PathLike):
        from wdnd_hpc.read.wntr_model import model_as_inp

        data = model_as_inp(source)
        return Path(source.name or "network").stem, ProblemFile(network="the wntr model"), data
    path = Path(source)
    settings = (
        read_problem_file(path) if _is_problem_file(path) else ProblemFile.model_construct(network=str(path))
    )
    return path.stem, settings, read_bytes(Path(settings.network))


def _catalogue(path: PathLike | None, law: HeadLossLaw) -> Catalogue:
    return paper_catalogue(law) if path is None else read_catalogue(Path(path), law)


def _sized_pipes(file: str, network: Network, fixed: Iterable[str | int]) -> Indices:
    links = {link_id: link for link, link_id in enumerate(network.link_ids)}
    is_sized = network.is_pipe.copy()
    for pipe in map(str, fixed):
        if pipe not in links:
            raise InputError(f"{file} has no pipe {quoted(pipe)} to keep fixed.{suggestion(pipe, links)}")
        if network.is_pipe[links[pipe]] and network.diameter[links[pipe]] < SMALLEST_REAL_DIAMETER:
            raise InputError(
                f"{file}: pipe {pipe} cannot be kept fixed, as its diameter is only a placeholder."
            )
        is_sized[links[pipe]] = False
    if not is_sized.any():
        raise InputError(f"{file}: every pipe is fixed, so there is nothing to size.")
    return np.flatnonzero(is_sized)


def _doubt_roughness(file: str, network: Network) -> None:
    pipes = np.flatnonzero(network.is_pipe)
    if (odd := unsuitable_roughness(network.roughness[pipes], network.law)) is not None:
        shown = network.roughness[pipes[odd]] * (1000 if network.law is HeadLossLaw.DARCY_WEISBACH else 1)
        warn(f"{file}, pipe {network.link_ids[pipes[odd]]}: {roughness_doubt(f'{shown:g}', network.law)}")


def _limits(network: Network, min_pressure: float, max_velocity: float, table: PathLike | None) -> Limits:
    if not math.isfinite(min_pressure):
        raise InputError(f"The minimum pressure must be a number of metres, not {min_pressure}.")
    if not max_velocity > 0:
        raise InputError(
            f"The maximum velocity must be more than zero, or inf for none, not {max_velocity:g}."
        )
    if table is None:
        least = np.full(network.junction_count, float(min_pressure))
        most = np.full(network.junction_count, math.inf)
    else:
        least, most = read_pressure_limits(Path(table), network, float(min_pressure))
    idle = [junction for junction in network.cut_off_junctions if not network.demand[:, junction].any()]
    if idle:
        names = some([network.node_ids[junction] for junction in idle])
        warn(f"Closed pipes cut off junction {names}. With no demand there, no pressure limit applies.")
        least[idle], most[idle] = -math.inf, math.inf
    return Limits(least, most, float(max_velocity))
