"""The files that `solve` writes. They are checked before the search, so that no search is wasted."""

import argparse
import logging
import os
from pathlib import Path
from typing import TYPE_CHECKING

from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.read.problem import problem_files
from wdnd_hpc.write.atomic import write_atomically
from wdnd_hpc.write.schedule import schedule_csv
from wdnd_hpc.write.sized_inp import sized_inp, warn_if_refused

if TYPE_CHECKING:
    from wdnd_hpc.hydraulics.assess.assessment import Assessment

log = logging.getLogger(__name__)

PLOT_FORMATS = ("png", "pdf", "svg")


def _format_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other) and one.is_file()
    return os.path.realpath(one) == os.path.realpath(other)


def _refuse_unwritable(flag: str, path: Path) -> None:
    folder = Path(os.path.realpath(path)).parent
    if path.is_dir():
        raise InputError(f"{flag} {path} is a folder. Give the name of a file.")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"{flag} {path} is read-only. Choose another name.")
    if path.exists() and not path.is_file():  # a device or a pipe
        return
    if not folder.is_dir():
        raise InputError(f"{flag} {path}: there is no folder {path.parent}. Make it, or choose another.")
    if not os.access(folder, os.W_OK):
        raise InputError(f"{flag} {path}: the folder {folder} is read-only. Choose another.")


def _refuse_wrong_kinds(arguments: argparse.Namespace) -> None:
    if arguments.out and _format_of(arguments.out) == "csv":
        raise InputError(f"--out {arguments.out} would be an EPANET file. For a CSV file, use --table.")
    if arguments.table and _format_of(arguments.table) in ("xls", "xlsx", "ods"):
        raise InputError(f"--table {arguments.table} would be a CSV file. End its name in .csv.")
    if arguments.plot and _format_of(arguments.plot) not in PLOT_FORMATS:
        raise InputError(f"--plot {arguments.plot} must end in .png, .pdf or .svg.")


def refuse_bad_outputs(arguments: argparse.Namespace) -> None:
    own = problem_files(arguments.problem)
    network = own[min(1, len(own) - 1)]
    inputs = [path for path in (*own, arguments.catalogue, arguments.pressure_limits) if path]
    earlier: dict[str, Path] = {}
    for flag, path in (("--out", arguments.out), ("--table", arguments.table), ("--plot", arguments.plot)):
        if path is None:
            continue
        if flag == "--out" and _same_file(path, network):
            if not arguments.replace_input:
                raise InputError(f"--out {path} would replace the input. Rename it, or add --replace-input.")
        elif any(_same_file(path, each) for each in inputs):
            raise InputError(f"{flag} {path} would replace an input file. Choose another name.")
        if twin := next((other for other, each in earlier.items() if _same_file(path, each)), None):
            raise InputError(f"{twin} and {flag} are both {path}. Give each its own file.")
        _refuse_unwritable(flag, path)
        earlier[flag] = path
    _refuse_wrong_kinds(arguments)


def _write(path: Path, data: bytes) -> None:
    write_atomically(path, data)
    log.info(f"Wrote {path}")


def write_outputs(
    arguments: argparse.Namespace, problem: Problem, design: Design, seen: "Assessment"
) -> None:
    if arguments.out:
        _write(arguments.out, data := sized_inp(problem, design))
        warn_if_refused(str(arguments.out), data)
    if arguments.table:
        _write(arguments.table, schedule_csv(problem, design, seen.fastest.value))
    if arguments.plot:
        from wdnd_hpc.write.drawing import picture

        _write(arguments.plot, picture(problem, design, seen.spare_pressure, _format_of(arguments.plot)))
