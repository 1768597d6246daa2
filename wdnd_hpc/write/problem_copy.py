"""A copy of a problem that needs no other file."""

import math
from pathlib import Path

import numpy as np
import tomli_w

from wdnd_hpc.model import HeadLossLaw, Problem
from wdnd_hpc.text.spreadsheet import as_text, csv_bytes
from wdnd_hpc.write.atomic import write_atomically


def save_problem(problem: Problem, folder: Path) -> Path:
    """Write the problem's files into `folder`, and return the one that `load_problem` reads it back from."""
    folder.mkdir(parents=True, exist_ok=True)
    if stated := problem.statement.settings:
        tables, settings = problem.statement.files, tomli_w.dumps(stated).encode(errors="replace")
    else:
        tables = {"catalogue.csv": _catalogue(problem), "pressure-limits.csv": _pressure_limits(problem)}
        settings = _settings(problem)
    # The problem file comes last, so that it never names a missing file.
    files = {"network.inp": problem.source, **tables, f"{problem.name}.toml": settings}
    for name, data in files.items():
        write_atomically(folder / name, data)
    return folder / f"{problem.name}.toml"


def _exact(value: float) -> str:
    """Every digit, and never three decimals, which could be taken for thousands."""
    return np.format_float_positional(value, min_digits=4) if math.isfinite(value) else "none"


def _catalogue(problem: Problem) -> bytes:
    catalogue = problem.catalogue
    columns = {"diameter_m": catalogue.diameter, "cost_per_m": catalogue.cost_per_m}
    if catalogue.roughness is not None:
        is_height = problem.network.law is HeadLossLaw.DARCY_WEISBACH
        columns["roughness_m" if is_height else "roughness"] = catalogue.roughness
    return csv_bytes(
        [list(columns), *zip(*(map(_exact, column) for column in columns.values()), strict=True)]
    )


def _pressure_limits(problem: Problem) -> bytes:
    limits = zip(
        problem.network.node_ids, problem.limits.min_pressure, problem.limits.max_pressure, strict=False
    )
    rows = ((as_text(junction), _exact(least), _exact(most)) for junction, least, most in limits)
    return csv_bytes([("node", "min_pressure", "max_pressure"), *rows])


def _toml_string(text: str) -> str:
    escaped = (each if each.isprintable() and each not in '"\\' else f"\\U{ord(each):08X}" for each in text)
    return f'"{"".join(escaped)}"'


def _settings(problem: Problem) -> bytes:
    network = problem.network
    fixed = np.setdiff1d(np.flatnonzero(network.is_pipe), problem.sized)
    lines = [
        'network = "network.inp"',
        'catalogue = "catalogue.csv"',
        'pressure_limits = "pressure-limits.csv"',
        f"max_velocity = {problem.limits.max_velocity}",
        f"fixed_pipes = [{', '.join(_toml_string(network.link_ids[link]) for link in fixed)}]",
    ]
    if problem.best_known is not None:
        lines.append(f"best_known = {problem.best_known}")
    return "".join(f"{line}\n" for line in lines).encode()
