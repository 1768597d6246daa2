"""Reading a problem as it is stated, before the file's own diameters have been simulated."""

import warnings
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wdnd_hpc.errors import InputWarning
from wdnd_hpc.model import Bools, HeadLossLaw, Network, Problem
from wdnd_hpc.model.ladders import typical_catalogue
from wdnd_hpc.model.options import Option
from wdnd_hpc.model.problem import Statement
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.brief.cases import CasesReader
from wdnd_hpc.read.brief.limits import LimitsReader
from wdnd_hpc.read.brief.options import Choices
from wdnd_hpc.read.brief.origin import Origin
from wdnd_hpc.read.brief.pipes import read_wishes
from wdnd_hpc.read.catalogue import paper_catalogue, read_catalogue
from wdnd_hpc.read.inp.changes import Changes
from wdnd_hpc.read.inp.reader import read_inp
from wdnd_hpc.read.problem_file import ProblemFile, read_problem_file
from wdnd_hpc.read.quantities import seconds_of
from wdnd_hpc.read.source import PathLike, Source, is_problem_file
from wdnd_hpc.read.tables.pipe_columns import roughness_doubt, unsuitable_roughness
from wdnd_hpc.read.text import read_any_bytes
from wdnd_hpc.text.clock import clock
from wdnd_hpc.text.messages import warn

_FIRST_KEYS = {
    "network",
    "catalogue",
    "min_pressure",
    "max_velocity",
    "pressure_limits",
    "fixed_pipes",
    "best_known",
}
"""A problem with no others can be written out again from its numbers."""


@dataclass(frozen=True)
class Draft:
    problem: Problem
    is_idle: list[Bools]
    """For the day and each set of cases: the junctions that need only what they have today."""
    allow_existing: bool
    sustain: bool


def read_problem(source: Source) -> Draft:
    settings, origin = source.settings, Origin(source.problem_file)
    own = read_inp(settings.network, source.data)
    has_prices = settings.catalogue is not None
    prices = (
        read_catalogue(Path(settings.catalogue or ""), own.law) if has_prices else paper_catalogue(own.law)
    )
    choices = Choices(settings, origin, own, wishes := read_wishes(settings, origin, own, source.data))
    network = _changed(source, own, replace(choices.changes(), step=_time_step(settings, own)))
    options = choices.options(network, prices)
    size = len(options.pipes) * max(len(menu.catalogue) for menu in options.menus)
    ceilings.refuse_above(ceilings.PIPE_CHOICES, size, "pipes times sizes", settings.network)
    _doubt_roughness(settings.network, own)
    limits = LimitsReader(settings, network)
    (day, is_idle), cases = (
        limits.of_day(),
        list(CasesReader(network, options, limits).read(settings, origin)),
    )
    lays_default = any(
        wish.catalogue is None and wish.options & {Option.SIZE, Option.DUPLICATE} for wish in wishes.values()
    )
    problem = Problem(
        name=source.name,
        network=network,
        catalogue=typical_catalogue(network, options),
        limits=day,
        sized=options.pipes[options.first_pipes],
        source=source.data,
        best_known=settings.best_known,
        given_options=None
        if options.are_sizes_alone and not (settings.pipes or settings.min_diameter)
        else options,
        cases=tuple(each for each, _ in cases),
        statement=replace(_statement(settings), has_papers_prices=lays_default and not has_prices),
    )
    return Draft(
        problem,
        [is_idle, *(each for _, each in cases)],
        settings.allow_existing,
        settings.tank_levels == "sustain",
    )


def problem_files(path: PathLike) -> list[Path]:
    """The files that a problem is read from: `path`, then its network, then any others that it names."""
    files = [Path(path)]

    def listed(name: str) -> str:
        files.append(Path(name))
        return name

    if is_problem_file(Path(path)):
        read_problem_file(Path(path)).rename_files(listed)
    return files


def _time_step(settings: ProblemFile, network: Network) -> int | None:
    if settings.time_step is None:
        return None
    step, own = seconds_of(settings.time_step), network.operation.times.hydraulic_step
    if not 0 < step <= own:
        raise Origin(None).error(
            "time_step",
            f"the time step, {clock(step)}, must be above zero and no longer than the file's own, "
            f"{clock(own)}.",
        )
    return step if step < own else None


def _changed(source: Source, network: Network, changes: Changes) -> Network:
    """Also closes the one-way links out of a part that no water enters, which EPANET cannot solve."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # the first reading has given them
        if changes != Changes():
            network = read_inp(source.settings.network, source.data, changes)
        dry = network.cut_off_junctions
        outlets = np.isin(network.start, dry) & network.is_one_way & ~network.is_operated & ~network.is_closed
        if not outlets.any() or network.demand[:, dry].any():
            return network
        is_open = {**changes.is_open, **{network.link_ids[link]: False for link in np.flatnonzero(outlets)}}
        return read_inp(source.settings.network, source.data, replace(changes, is_open=is_open))


def _statement(settings: ProblemFile) -> Statement:
    if settings.model_dump(exclude_defaults=True).keys() <= _FIRST_KEYS:
        return Statement()
    names: dict[str, str] = {}

    def renamed(name: str) -> str:
        suffix = ".xlsx" if name.lower().endswith(".xlsx") else ".csv"
        return (
            "network.inp"
            if name == settings.network
            else names.setdefault(name, f"table-{len(names) + 1}{suffix}")
        )

    copy = settings.model_copy(deep=True)
    copy.rename_files(renamed)
    files = {new: read_any_bytes(Path(name)) for name, new in names.items()}
    return Statement(copy.model_dump(exclude_defaults=True), files)


def _doubt_roughness(file: str, network: Network) -> None:
    pipes = np.flatnonzero(network.is_pipe)
    if (odd := unsuitable_roughness(network.roughness[pipes], network.law)) is not None:
        shown = network.roughness[pipes[odd]] * (1000 if network.law is HeadLossLaw.DARCY_WEISBACH else 1)
        warn(f"{file}, pipe {network.link_ids[pipes[odd]]}: {roughness_doubt(f'{shown:g}', network.law)}")
