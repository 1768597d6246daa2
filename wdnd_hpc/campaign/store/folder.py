"""Where each thing lies in a results folder."""

import hashlib
import json
import re
import time
import uuid
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from wdnd_hpc.campaign.store.reading import read_afresh
from wdnd_hpc.campaign.tasks import BOUND, RunKey
from wdnd_hpc.errors import InputError
from wdnd_hpc.write.atomic import write_atomically

FORMAT_VERSION = 1

_PLAIN_NAME = re.compile(r"[a-z0-9]([a-z0-9._+-]{0,58}[a-z0-9_+-])?")


@cache
def file_name(name: str) -> str:
    """A name that any file system takes, and keeps apart from every other even if it ignores case."""
    if _PLAIN_NAME.fullmatch(name):
        return name
    readable = re.sub(r"[^A-Za-z0-9_+-]+", "_", name)[:48].lstrip("-")
    return f"{readable or '_'}~{hashlib.sha256(name.encode()).hexdigest()[:10]}"


@lru_cache(maxsize=16)
def _runs_of(root: Path, instance: str, algorithm: str) -> Path:
    if algorithm == BOUND:
        return root.joinpath("bounds", file_name(instance))
    return root.joinpath("runs", file_name(instance), file_name(algorithm))


def refuse_newer(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, from a newer wdnd-hpc. "
            f"This one reads up to version {FORMAT_VERSION}: upgrade it."
        )


@dataclass(frozen=True)
class ResultsFolder:
    root: Path

    @property
    def campaigns(self) -> Path:
        return self.root / "campaigns"

    @property
    def problems(self) -> Path:
        return self.root / "problems"

    @property
    def runs(self) -> Path:
        return self.root / "runs"

    @property
    def claims(self) -> Path:
        return self.root / "claims"

    @property
    def damaged(self) -> Path:
        return self.root / "damaged"

    @property
    def _marker(self) -> Path:
        return self.root / "format.json"

    def campaign_record(self, name: str) -> Path:
        return self.campaigns / f"{file_name(name)}.json"

    def instance_record(self, instance: str) -> Path:
        return self.problems / file_name(instance) / "instance.json"

    def runs_of(self, instance: str, algorithm: str) -> Path:
        return _runs_of(self.root, instance, algorithm)

    def run_folders(self) -> list[Path]:
        return sorted([*self.runs.glob("*/*"), *self.root.glob("bounds/*")])

    def index(self, runs: Path) -> Path:
        return self.root / "index" / f"{runs.relative_to(self.root)}.index"

    def run_file(self, key: RunKey) -> Path:
        return self.runs_of(key.instance, key.algorithm) / f"seed-{key.seed}.h5"

    def failure_record(self, key: RunKey) -> Path:
        return self.run_file(key).with_suffix(".failed.json")

    def claim(self, key: RunKey) -> Path:
        return self.claims / hashlib.sha256(json.dumps(key).encode()).hexdigest()[:24]

    def exists(self) -> bool:
        """Whether a sweep has been here. Refuses the folder of a newer release."""
        if not self._marker.is_file():  # it may have been left out of a copy
            return self.runs.is_dir() and self.problems.is_dir()
        try:
            version = int(json.loads(read_afresh(self._marker))["format_version"])
        except (ValueError, TypeError, KeyError):
            return True  # each run file states its version too
        refuse_newer(self.root, version)
        return True

    def create(self) -> None:
        for folder in (self.campaigns, self.problems, self.runs, self.claims):
            folder.mkdir(parents=True, exist_ok=True)
        if not self._marker.is_file():
            write_atomically(self._marker, json.dumps({"format_version": FORMAT_VERSION}).encode())

    def set_aside(self, path: Path) -> Path:
        """Move something damaged out of the way, under a name that nothing else has."""
        stamp = f"{time.strftime('%Y%m%d-%H%M%S')}-{uuid.uuid4().hex[:6]}"
        self.damaged.mkdir(exist_ok=True)
        return path.rename(self.damaged / ".".join([stamp, *path.relative_to(self.root).parts]))
