"""The argument and flags that state a problem."""

import argparse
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


def _ids(text: str) -> list[str]:
    return [each.strip() for each in text.split(",") if each.strip()]


def add_problem_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problem", type=Path, metavar="PROBLEM", help="an EPANET .inp file, or a .toml problem"
    )
    add = parser.add_argument_group("the problem (these override a problem file)").add_argument
    add("--catalogue", type=Path, metavar="CSV", help="diameters and prices (default: the paper's)")
    add("--min-pressure", type=number, metavar="M", help="metres of head above every junction (default: 20)")
    add("--max-velocity", type=number, metavar="V", help="m/s in every pipe, or inf for none (default: 2)")
    add("--pressure-limits", type=Path, metavar="CSV", help="limits for single junctions")
    add("--fixed-pipes", type=_ids, action="extend", metavar="ID,ID", help="kept as they are, and not costed")


def problem_from(arguments: argparse.Namespace) -> "Problem":
    from wdnd_hpc.read.problem import load_problem

    return load_problem(
        arguments.problem,
        catalogue=arguments.catalogue,
        min_pressure=arguments.min_pressure,
        max_velocity=arguments.max_velocity,
        pressure_limits=arguments.pressure_limits,
        fixed_pipes=arguments.fixed_pipes,
    )
