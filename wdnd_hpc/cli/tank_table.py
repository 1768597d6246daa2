"""The tanks' levels, as `solve` and `check` show them."""

from typing import TypeAlias

Levels: TypeAlias = dict[str, dict[str, float]]


def tank_table(tanks: Levels, own: Levels | None = None) -> list[str]:
    """`own` are those with the file's own diameters."""
    if not tanks:
        return []
    width = max(map(len, ["tank level (m)", *tanks]))
    lines = [f"{'tank level (m)':<{width}} {'start':>8} {'lowest':>8} {'end':>8}"]
    lines[0] += f"   with the file's own: {'lowest':>8} {'end':>8}" if own else ""
    for tank, level in tanks.items():
        lines.append(
            f"{tank:<{width}} {level['start_m']:>8.2f} {level['lowest_m']:>8.2f} {level['end_m']:>8.2f}"
        )
        lines[-1] += f"{own[tank]['lowest_m']:>32.2f} {own[tank]['end_m']:>8.2f}" if own else ""
    return lines
