"""The tanks' levels, as `solve` and `check` show them."""

from typing import TypeAlias

from wdnd_hpc.text.units import Measure

Levels: TypeAlias = dict[str, dict[str, float]]


def tank_table(tanks: Levels, length: Measure, own: Levels | None = None) -> list[str]:
    """`own` are those with the file's own diameters."""
    if not tanks:
        return []

    def cells(level: dict[str, float], *keys: str) -> str:
        return " ".join(f"{length.of(level[key]):>8.2f}" for key in keys)

    title = f"tank level ({length.name})"
    width = max(map(len, [title, *tanks]))
    lines = [f"{title:<{width}} {'start':>8} {'lowest':>8} {'end':>8}"]
    lines[0] += f"   with the file's own: {'lowest':>8} {'end':>8}" if own else ""
    for tank, level in tanks.items():
        lines.append(f"{tank:<{width}} {cells(level, 'start_m', 'lowest_m', 'end_m')}")
        lines[-1] += f"{cells(own[tank], 'lowest_m', 'end_m'):>41}" if own else ""
    return lines
