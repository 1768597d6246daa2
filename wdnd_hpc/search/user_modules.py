"""Finding a user's own algorithm that is not installed."""

import sys
from collections.abc import Iterable
from pathlib import Path


def allow_imports_from(folders: Iterable[Path]) -> None:
    """Last in line, so that a user's file never hides an installed package."""
    sys.path.extend(str(folder) for folder in folders if str(folder) not in sys.path)
