"""A table of the junctions: their lowest and highest pressures, when those occur, and their margins."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from wdnd_hpc.model import Floats
from wdnd_hpc.text.clock import clock
from wdnd_hpc.text.spreadsheet import as_text, csv_bytes
from wdnd_hpc.text.units import SI, Measure, UnitSystem
from wdnd_hpc.write.views.scene import Scene, margin


def numbers(values: Floats, measure: Measure) -> list[float | None]:
    """None where there is no value."""
    return [value if math.isfinite(value) else None for value in (measure.of(values).round(3) + 0.0).tolist()]


def junction_columns(scene: Scene, units: UnitSystem) -> dict[str, Sequence[Any]]:
    """Numbers, text, and None for an empty cell."""
    problem, pressure, key = scene.problem, scene.pressure[: scene.steps], units.pressure.key
    limits, tightest = problem.limits, scene.record.tightest
    columns: dict[str, Sequence[Any]] = {
        units.length.key("elevation"): numbers(problem.network.elevation, units.length)
    }
    for name, sign in (("lowest", 1), ("highest", -1)):
        steps = np.nan_to_num(sign * pressure, nan=np.inf, neginf=-np.inf).argmin(axis=0)
        values = numbers(pressure[steps, np.arange(len(steps))], units.pressure)
        times = zip(values, scene.record.times[steps].tolist(), strict=True)
        columns[key(f"{name}_pressure")] = values
        columns[f"{name}_at"] = [None if value is None else clock(time) for value, time in times]
    columns[key("min_pressure")] = numbers(limits.min_pressure, units.pressure)
    columns[key("margin")] = numbers(scene.worst.spare, units.pressure)
    if problem.cases:
        columns["margin_case"] = tightest.case
    room = margin(limits.max_pressure - np.fmax.reduce(pressure))
    if np.isfinite(limits.max_pressure).any():
        columns[key("max_pressure")] = numbers(limits.max_pressure, units.pressure)
        columns[key("margin_to_max")] = numbers(room, units.pressure)
    return columns | {"status": _statuses(scene, room)}


def _statuses(scene: Scene, room_above: Floats) -> list[str]:
    spare, pressure = scene.worst.spare, scene.worst.pressure
    found = {
        "no supply": np.isneginf(spare) | np.isnan(pressure),
        "too low": spare < 0,
        "too high": room_above < 0,
    }
    return np.select(
        list(found.values()), list(found), "ok" if scene.record.is_sound else "unproven"
    ).tolist()


def junction_csv(scene: Scene, units: UnitSystem = SI) -> bytes:
    network = scene.problem.network
    columns = {"junction": network.node_ids[: network.junction_count], **junction_columns(scene, units)}
    return csv_bytes([list(columns), *zip(*(map(_cell, column) for column in columns.values()), strict=True)])


def _cell(value: str | float | None) -> str:
    return "" if value is None else as_text(value) if isinstance(value, str) else f"{value:.3f}"
