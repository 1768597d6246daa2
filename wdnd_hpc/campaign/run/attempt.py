"""One worker's attempt at a run, and how that can turn out."""

import errno
import logging
import traceback
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.results.changes import differences
from wdnd_hpc.campaign.results.stock import check_place
from wdnd_hpc.campaign.run.assignment import Assignment
from wdnd_hpc.campaign.store.claim import Claim
from wdnd_hpc.campaign.store.entry import Entry, stamp_of
from wdnd_hpc.campaign.store.records import Failure
from wdnd_hpc.campaign.store.run_file import RunSummary, StoredRun, read_run
from wdnd_hpc.campaign.store.sealed import DamagedFileError
from wdnd_hpc.errors import InputError
from wdnd_hpc.search.user_modules import allow_imports_from
from wdnd_hpc.write.atomic import write_atomically

log = logging.getLogger(__name__)


class Ending(Enum):
    FINISHED = auto()
    FAILED = auto()
    PAUSED = auto()
    CLAIMED = auto()
    """Another sweep has the run."""
    NOT_SAVED = auto()
    DISK_FULL = auto()


@dataclass(frozen=True)
class Outcome:
    ending: Ending
    entry: Entry | None = None
    """What is on disk, if that is known."""
    failure: Failure | None = None


class _NotSavedError(Exception):
    """The fault is the file system's, and not to be held against the run."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


@dataclass(frozen=True)
class Attempt(Assignment):
    """An errand for the dispatcher: claim the run, take it to its limits, and say how that went."""

    def __call__(self, stop: Stop) -> Outcome:
        try:
            with closing(Claim(self.folder.claim(self.identity.key))) as claim:
                return self._work(claim, stop) if claim.take() else Outcome(Ending.CLAIMED)
        except _NotSavedError as error:
            return error.outcome
        except OSError as error:
            return self.not_saved(error)

    def not_saved(self, error: OSError) -> Outcome:
        ending = Ending.DISK_FULL if error.errno in (errno.ENOSPC, errno.EDQUOT) else Ending.NOT_SAVED
        reason = f"{error.filename or self._path}: {error.strerror or error}"
        return Outcome(ending, failure=Failure(identity=self.identity, reason=reason))

    def fail(self, reason: str, details: str = "") -> Outcome:
        failure = Failure(identity=self.identity, reason=reason, traceback=details)
        try:
            failure.write(self.folder.failure_record(self.identity.key))
        except OSError as error:
            return self.not_saved(error)
        return Outcome(Ending.FAILED, failure=failure)

    @property
    def _path(self) -> Path:
        return self.folder.run_file(self.identity.key)

    def _work(self, claim: Claim, stop: Stop) -> Outcome:
        stored = self._load()
        if changes := differences([stored.summary.identity], [self.identity]):
            reason = f"another sweep has made this run under other conditions: {changes[0]}"
            return Outcome(Ending.NOT_SAVED, failure=Failure(identity=self.identity, reason=reason))
        if stored.summary.results.keys() >= set(self.limits):
            return Outcome(Ending.FINISHED, self._entry(stored))
        failure = Failure.read(self.folder.failure_record(self.identity.key))
        if failure and failure.identity == self.identity:  # under another sweep, since this one began
            return Outcome(Ending.FAILED, failure=failure)
        return self._search(stored, claim, stop)

    def _entry(self, stored: StoredRun) -> Entry | None:
        """Under the claim, the file is as this worker last read or wrote it."""
        return Entry.of(stored.summary, stamp_of(self._path.stat())) if stored.summary.latest else None

    def _load(self) -> StoredRun:
        path = self._path
        path.parent.mkdir(parents=True, exist_ok=True)
        for unfinished in path.parent.glob(f".{path.name}.*"):  # left by a kill in the middle of a write
            unfinished.unlink(missing_ok=True)
        try:
            stored = read_run(path)
            check_place(self.folder, stored.summary, path)
            return stored
        except FileNotFoundError:
            pass
        except DamagedFileError as error:
            aside = self.folder.set_aside(path)
            log.warning("%s is damaged: %s. It is now %s, and the run starts again.", path, error, aside)
        return StoredRun(RunSummary(self.identity))

    def _search(self, stored: StoredRun, claim: Claim, stop: Stop) -> Outcome:
        allow_imports_from(self.module_folders)
        try:
            finished = self._finish(stored, lambda data: self._save(claim, data), stop)
        except _NotSavedError:
            raise
        except InputError as error:
            return self.fail(str(error))
        except BaseException as error:  # a user's algorithm may even call sys.exit
            return self.fail(f"{type(error).__name__}: {error}", traceback.format_exc())
        return Outcome(Ending.FINISHED if finished else Ending.PAUSED, self._entry(stored))

    def _finish(self, stored: StoredRun, write: Callable[[bytes], None], stop: Stop) -> bool:
        """The imports are here because rank 0 does without Numba."""
        if self.identity.key.is_bound:
            from wdnd_hpc.campaign.run.bounding import finish_bound

            return finish_bound(self, stored, write, stop)
        from wdnd_hpc.campaign.run.checkpointing import CheckpointedRun

        return CheckpointedRun(self, stored, write, stop).finish()

    def _save(self, claim: Claim, data: bytes) -> None:
        try:
            if not claim.renew():
                raise _NotSavedError(Outcome(Ending.CLAIMED))
            write_atomically(self._path, data)
        except OSError as error:
            raise _NotSavedError(self.not_saved(error)) from error
