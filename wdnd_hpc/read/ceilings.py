"""The most that a file may hold. Each is far above real use, and is there to refuse nonsense quickly."""

from wdnd_hpc.errors import InputError

FILE_BYTES = 200_000_000
FILE_LINES = 10_000_000
LINKS = NODES = 500_000
PATTERNS = CURVES = 20_000
PERIODS = 200_000
NODE_PERIODS = 100_000_000
"""Nodes times periods."""
RULE_CHECKS = 10_000_000
CATALOGUE_ROWS = 1_000
TABLE_LINES = 2_000_000
PIPE_CHOICES = 100_000_000
"""Pipes times rows of the catalogue."""
MAGNITUDE = 1e15


def refuse_above(ceiling: float, count: float, what: str, file: str, advice: str = "") -> None:
    if count > ceiling:
        raise InputError(
            f"{file} has {count:,.0f} {what}; the most allowed is {ceiling:,.0f}. {advice}".strip()
        )
