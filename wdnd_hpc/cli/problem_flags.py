"""The argument and flags that state a problem."""

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wdnd_hpc.model import Problem


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        advice = ": write a decimal point, and no commas" if "," in text else ""
        raise argparse.ArgumentTypeError(f"{text!r} is not a number{advice}") from None


def quantity(text: str) -> float | str:
    """A bare number, or text with a unit for `load_problem` to read."""
    try:
        return number(text)
    except argparse.ArgumentTypeError:
        if re.fullmatch(r"\s*[-+]?[\d.]+\s*[^\d.,\s].*", text):
            return text
        raise


def _ids(text: str) -> list[str]:
    return [each.strip() for each in text.split(",") if each.strip()]


def add_problem_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problem", type=Path, metavar="PROBLEM", help="an EPANET .inp file, or a .toml problem"
    )
    units = 'These override a problem file. A value may carry a unit, as in --min-pressure "35 psi".'
    add = parser.add_argument_group("the problem", units).add_argument
    add("--catalogue", type=Path, metavar="CSV", help="diameters and prices (default: the paper's)")
    add(
        "--min-pressure", type=quantity, metavar="M", help="metres of head above every junction (default: 20)"
    )
    add("--max-velocity", type=quantity, metavar="V", help="m/s in every pipe, or inf for none (default: 2)")
    add("--pressure-limits", type=Path, metavar="CSV", help="limits for single junctions")
    add("--fixed-pipes", type=_ids, action="extend", metavar="ID,ID", help="kept as they are, and not costed")
    add(
        "--pressure-at",
        choices=("all", "customers"),
        help="with customers, junctions with no demand need only 0",
    )
    add(
        "--allow-existing",
        action="store_const",
        const=True,
        help="ease the limits that the file's own pipes miss",
    )
    add("--tank-levels", choices=("sustain", "free"), help="whether tanks may end low (default: sustain)")
    add("--time-step", metavar="H:MM", help="a hydraulic step shorter than the file's")
    add("--min-diameter", type=quantity, metavar="MM", help="of the sizes that may be laid")
    add("--max-gradient", type=quantity, metavar="M/KM", help="of head lost, in the pipes that are laid")


def problem_from(arguments: argparse.Namespace) -> "Problem":
    from wdnd_hpc.load import load_problem

    return load_problem(
        arguments.problem,
        catalogue=arguments.catalogue,
        min_pressure=arguments.min_pressure,
        max_velocity=arguments.max_velocity,
        pressure_limits=arguments.pressure_limits,
        fixed_pipes=arguments.fixed_pipes,
        pressure_at=arguments.pressure_at,
        allow_existing=arguments.allow_existing,
        tank_levels=arguments.tank_levels,
        time_step=arguments.time_step,
        min_diameter=arguments.min_diameter,
        max_gradient=arguments.max_gradient,
    )
