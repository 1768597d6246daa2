"""The flags for tables and pictures of a design, which `solve` and `check` share."""

import argparse
import re
from pathlib import Path

from wdnd_hpc.text.units import UNIT_SYSTEMS


def _epsg(text: str) -> int:
    if not (found := re.fullmatch(r"(?i)(?:EPSG:)?([0-9]{4,6})", text.strip())):
        raise argparse.ArgumentTypeError(f"{text!r} is not an EPSG code, such as EPSG:27700")
    return int(found[1])


def add_view_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("tables and pictures").add_argument
    add("--plot", type=Path, metavar="FILE", help="a drawing: .png, .pdf or .svg")
    add("--map", type=Path, metavar="FILE.html", help="a map to explore in a browser, with no network")
    add("--junction-table", type=Path, metavar="FILE.csv", help="each junction's pressures and margin")
    add("--geojson", type=Path, metavar="FILE", help="the network and its results, for a GIS")
    add("--crs", type=_epsg, metavar="EPSG:N", help="the system of the network's coordinates, for --geojson")
    add(
        "--units",
        type=str.lower,
        choices=UNIT_SYSTEMS,
        default="si",
        help="us shows psi, inches, feet and gpm; flags and JSON stay SI",
    )


def wants_views(arguments: argparse.Namespace) -> bool:
    return any((arguments.plot, arguments.map, arguments.junction_table, arguments.geojson))
