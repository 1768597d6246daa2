"""Checking the names of the files that a command writes, so that no search is wasted."""

import argparse
import os
from pathlib import Path

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Network
from wdnd_hpc.read.problem import problem_files

PLOT_FORMATS = ("png", "pdf", "svg")
_FLAGS = ("--out", "--table", "--plot", "--map", "--junction-table", "--geojson", "--certificate")


def format_of(path: Path) -> str:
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


def _refuse_wrong_kind(flag: str, path: Path) -> None:
    kind = format_of(path)
    if flag == "--out" and kind == "csv":
        raise InputError(f"--out {path} would be an EPANET file. For a CSV file, use --table.")
    if flag.endswith("table") and kind in ("xls", "xlsx", "ods"):
        raise InputError(f"{flag} {path} would be a CSV file. End its name in .csv.")
    if flag == "--plot" and kind not in PLOT_FORMATS:
        raise InputError(f"--plot {path} must end in .png, .pdf or .svg. For a page, use --map.")
    if flag == "--map" and kind not in ("html", "htm"):
        raise InputError(f"--map {path} must end in .html. For a still picture, use --plot.")
    if flag == "--geojson" and kind in ("shp", "gpkg", "kml", "kmz", "dxf"):
        raise InputError(f"--geojson {path} would be a GeoJSON file. End its name in .geojson.")


def refuse_bad_outputs(arguments: argparse.Namespace) -> None:
    given, own = vars(arguments), problem_files(arguments.problem)
    network = own[min(1, len(own) - 1)]
    inputs = [
        path for path in (*own, arguments.catalogue, arguments.pressure_limits, given.get("design")) if path
    ]
    if given.get("crs") is not None and not arguments.geojson:
        raise InputError("--crs only names the coordinates' system for --geojson. Add that, or leave it out.")
    earlier: dict[str, Path] = {}
    for flag in _FLAGS:
        if (path := given.get(flag[2:].replace("-", "_"))) is None:
            continue
        if flag == "--out" and _same_file(path, network):
            if not arguments.replace_input:
                raise InputError(f"--out {path} would replace the input. Rename it, or add --replace-input.")
        elif any(_same_file(path, each) for each in inputs):
            raise InputError(f"{flag} {path} would replace an input file. Choose another name.")
        if twin := next((other for other, each in earlier.items() if _same_file(path, each)), None):
            raise InputError(f"{twin} and {flag} are both {path}. Give each its own file.")
        _refuse_unwritable(flag, path)
        _refuse_wrong_kind(flag, path)
        earlier[flag] = path


def refuse_unmapped(arguments: argparse.Namespace, network: Network) -> None:
    if arguments.geojson and np.isnan(network.coordinates).all():
        raise InputError(
            "The network has no [COORDINATES], which --geojson needs. --map and --plot do without."
        )
