"""Saying where in a problem file something is wrong."""

from pathlib import Path
from typing import NamedTuple

from wdnd_hpc.errors import InputError
from wdnd_hpc.read.toml_file import place_of_key
from wdnd_hpc.text.messages import warn


class Origin(NamedTuple):
    file: Path | None
    """None where the problem was stated by flags alone."""
    table: tuple[int | str, ...] = ()

    def inside(self, *table: int | str) -> "Origin":
        return Origin(self.file, table)

    def _at(self, key: str, message: str) -> str:
        if self.file is None:
            return message[0].upper() + message[1:]
        return f"{place_of_key(self.file, *self.table, key)}: {message}"

    def error(self, key: str, message: str) -> InputError:
        return InputError(self._at(key, message))

    def warn(self, key: str, message: str) -> None:
        warn(self._at(key, message))
