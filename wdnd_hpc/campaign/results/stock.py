"""The runs in a results folder, from its index wherever that is current."""

import logging
import os
import re
from collections import defaultdict
from collections.abc import Collection, Container
from contextlib import suppress
from pathlib import Path

from wdnd_hpc.campaign.store.entry import Entry, stamp_of
from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.store.index import read_index, write_index
from wdnd_hpc.campaign.store.records import Failure, Identity
from wdnd_hpc.campaign.store.run_file import RunSummary, read_summary
from wdnd_hpc.campaign.store.sealed import DamagedFileError
from wdnd_hpc.campaign.tasks import RunKey

log = logging.getLogger(__name__)

FEWEST_INDEXED = 200
"""Fewer run files are read so soon that a folder gets no index."""
_RUN_FILE = re.compile(r"seed-(0|[1-9][0-9]*)\.h5")


def check_place(folder: ResultsFolder, summary: RunSummary, path: Path) -> None:
    if folder.run_file(summary.identity.key) != path:
        raise DamagedFileError(f"it holds another run ({summary.identity.key})")


def _seed_of(name: str) -> int | None:
    return int(match[1]) if (match := _RUN_FILE.fullmatch(name)) else None


def _names_in(runs: Path) -> list[str]:
    try:
        return os.listdir(runs)  # noqa: PTH208 (a Path for each would take longer than all the rest)
    except (FileNotFoundError, NotADirectoryError, PermissionError):
        return []


class Stock:
    def __init__(self, folder: ResultsFolder) -> None:
        self.folder = folder
        self.runs: dict[RunKey, Entry] = {}
        self.failures: dict[RunKey, Failure] = {}
        self.damaged: list[Path] = []
        """Damaged run files that are still in their place."""
        self._unindexed: dict[Path, dict[int, Entry | None]] = defaultdict(dict)
        self._files_listed = 0

    def scan(self, only: Collection[RunKey] | None, trust_index: bool) -> None:
        """With `only`, take those runs, and one of each instance and algorithm to show its conditions."""
        wanted: dict[Path, set[int]] = defaultdict(set)
        for key in only or ():
            wanted[self.folder.runs_of(key.instance, key.algorithm)].add(key.seed)
        for runs in self.folder.run_folders():
            known = read_index(self.folder, runs) if trust_index else {}
            self._scan(runs, known, None if only is None else wanted[runs])

    def _scan(self, runs: Path, known: dict[int, Entry], seeds: Container[int] | None) -> None:
        names, before, prefix = _names_in(runs), len(self.runs), f"{runs}{os.sep}"
        self._files_listed += len(names)
        for name in names:
            if (seed := _seed_of(name)) is None:
                self._read_other(runs / name)
            elif seeds is not None and seed not in seeds and len(self.runs) > before:
                continue
            elif (entry := known.get(seed)) and self._is_current(entry, prefix + name):
                conditions = entry.conditions
                self.runs[RunKey(conditions.instance, conditions.algorithm, seed)] = entry
            else:
                self.read_run(runs / name)

    @staticmethod
    def _is_current(entry: Entry, path: str) -> bool:
        try:
            return entry.packed.startswith(stamp_of(os.stat(path)))  # noqa: PTH116
        except OSError:
            return False

    def _read_other(self, path: Path) -> None:
        if path.match("seed-*.failed.json") and (failure := Failure.read(path)):
            self.failures[failure.identity.key] = failure
        elif path.match("seed-*.h5"):
            self.read_run(path)

    def read_run(self, path: Path) -> None:
        try:
            stamp = stamp_of(path.stat())  # first, so that a later write makes the entry stale
            summary = read_summary(path)
            check_place(self.folder, summary, path)
            self.note(Entry.of(summary, stamp))
        except DamagedFileError:
            self.note_damage(path)
        except FileNotFoundError:
            pass  # it has saved nothing yet, or a sweep has just set it aside
        except OSError as error:
            log.warning("%s cannot be read, and is left out: %s.", path, error.strerror)

    def note(self, entry: Entry) -> None:
        key = entry.conditions.key._replace(seed=entry.seed)
        self.runs[key] = self._unindexed[self.folder.runs_of(key.instance, key.algorithm)][key.seed] = entry

    def note_damage(self, path: Path) -> None:
        self.damaged.append(path)
        if (seed := _seed_of(path.name)) is not None:
            self._unindexed[path.parent][seed] = None

    def conditions(self) -> list[Identity]:
        """Those of all the runs, with few repeats."""
        return [entry.conditions for entry in {entry.text: entry for entry in self.runs.values()}.values()]

    def update_index(self) -> None:
        """Two processes that do so at once may lose each other's entries, whose files are then read again."""
        is_large = max(self._files_listed, len(self.runs)) >= FEWEST_INDEXED
        for runs in list(self._unindexed):
            with suppress(OSError):
                if is_large or self.folder.index(runs).exists():
                    self._update_index(runs, self._unindexed.pop(runs))

    def _update_index(self, runs: Path, changes: dict[int, Entry | None]) -> None:
        old, present = read_index(self.folder, runs), set(map(_seed_of, _names_in(runs)))
        new = {seed: entry for seed, entry in (old | changes).items() if entry and seed in present}
        if new != old:
            write_index(self.folder, runs, new)
