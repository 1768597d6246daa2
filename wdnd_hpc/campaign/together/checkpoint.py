"""The file that `solve --checkpoint` goes on from: sealed HDF5, with a group for each saved search."""

from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

from wdnd_hpc.campaign.plan.fingerprint import problem_hash
from wdnd_hpc.campaign.store.records import Record
from wdnd_hpc.campaign.store.run_file import Checkpoint, read_checkpoint, write_checkpoint
from wdnd_hpc.campaign.store.sealed import DamagedFileError, build_sealed, open_sealed
from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Problem
from wdnd_hpc.write.atomic import write_atomically

_ADVICE = "It is left as it is. Name another file, or delete it to start afresh."


class Conditions(Record):
    problem: str
    algorithm: str
    engine: str
    seed: int


class Saved(NamedTuple):
    method: str
    """The name of the class that saved it."""
    searches: list[Checkpoint]


class CheckpointFile:
    """Without a path, it holds and keeps nothing."""

    def __init__(self, path: Path | None, problem: Problem, algorithm: str, engine: str, seed: int) -> None:
        self.path = path
        known_as = problem_hash(problem) if path else ""
        self._conditions = Conditions(problem=known_as, algorithm=algorithm, engine=engine, seed=seed)

    def read(self) -> Saved | None:
        if not self.path or not self.path.exists():
            return None
        try:
            with open_sealed(self.path) as file:
                self._refuse_changes(Conditions.decode(file.attrs["conditions"]))
                searches = [read_checkpoint(file[str(number)]) for number in range(len(file))]
                return Saved(file.attrs["method"].decode(), searches)
        except (DamagedFileError, KeyError):
            raise InputError(f"{self.path} is damaged, or is no checkpoint of `solve`. {_ADVICE}") from None

    def _refuse_changes(self, stored: Conditions) -> None:
        if changed := [name for name, value in stored if value != getattr(self._conditions, name)]:
            raise InputError(f"{self.path} was saved with another {' and '.join(changed)}. {_ADVICE}")

    def check_version(self, checkpoint: Checkpoint, version: str) -> None:
        if checkpoint.version != version:
            raise InputError(
                f"{self.path} was saved by another version of the code "
                f"({checkpoint.version}; now {version}). {_ADVICE}"
            )

    def write(self, saved: Saved) -> None:
        def fill(file: h5py.File) -> None:
            file.attrs["conditions"] = np.bytes_(self._conditions.encode())
            file.attrs["method"] = np.bytes_(saved.method)
            for number, checkpoint in enumerate(saved.searches):
                write_checkpoint(file.create_group(str(number)), checkpoint)

        if self.path:
            write_atomically(self.path, build_sealed(fill))
