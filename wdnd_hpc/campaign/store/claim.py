"""Claims, by which only one process on any node works on a run.

A claim is a folder that holds one token, a file with a unique name. It is taken by renaming a prepared folder
into its place, which fails while a token is there. A dead holder's token is removed by its name, so two
processes that break one claim cannot remove each other's. This needs only what NFS and Lustre make atomic.

The holder locks its token, which tells its own machine at once when it dies. Locks cannot be trusted between
machines, so it also touches the token, and elsewhere it counts as dead once it has been seen not to for a
whole lease. A token's time may be by the holder's clock, as on Lustre, so its age alone says little.
"""

import errno
import fcntl
import hashlib
import os
import shutil
import socket
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import BinaryIO

LEASE_SECONDS = 30.0
MOST_SKEW_SECONDS = 3600.0
"""A token that is older than this is dead at first sight."""
_HEARTBEAT_SECONDS = 5.0
_LITTER_SECONDS = 24 * 3600
_GONE = (errno.ENOENT, errno.ESTALE)
_OCCUPIED = (errno.ENOTEMPTY, errno.EEXIST)


@contextmanager
def _ignoring(codes: tuple[int, ...]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in codes:
            raise


@cache
def _machine() -> str:
    """Processes with the same answer share a kernel, and so its locks."""
    try:
        name = Path("/proc/sys/kernel/random/boot_id").read_text()
    except OSError:
        name = socket.gethostname()
    return hashlib.sha256(name.encode()).hexdigest()[:12]


def _try_lock(file: BinaryIO) -> bool | None:
    """Whether the lock was free; None on a file system without locks."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        return None
    return True


_first_seen: dict[Path, tuple[float, float]] = {}
"""By token of another machine: its time, and when this process first saw it so."""


def _silence(token: Path, touched: float) -> float:
    if token not in _first_seen or _first_seen[token][0] != touched:
        _first_seen[token] = touched, time.monotonic()
    return time.monotonic() - _first_seen[token][1]


def _is_dead(token: Path, now: float) -> bool:
    # Opening makes NFS fetch the time afresh. Another user's token may open only for reading.
    with token.open("r+b" if os.access(token, os.W_OK) else "rb") as file:
        if token.name.startswith(_machine()) and (free := _try_lock(file)) is not None:
            return free
        touched = os.fstat(file.fileno()).st_mtime
    return now - touched > MOST_SKEW_SECONDS or _silence(token, touched) > LEASE_SECONDS


class Claim:
    """Try to `take` it, and in any case `close` it."""

    def __init__(self, place: Path) -> None:
        name = f"{_machine()}-{uuid.uuid4().hex}"
        self._place, self._draft, self._token = place, place.with_name(name), place / name
        self._file: BinaryIO | None = None
        self._closed = threading.Event()

    def take(self) -> bool:
        self._draft.mkdir(parents=True)
        self._file = (self._draft / self._token.name).open("xb")
        _try_lock(self._file)
        now = os.fstat(self._file.fileno()).st_mtime  # on NFS by the server's clock, like the other's
        with _ignoring(_GONE):
            for token in self._place.iterdir():
                if _is_dead(token, now):
                    token.unlink()
        with _ignoring(_OCCUPIED):
            self._draft.rename(self._place)
            threading.Thread(target=self._beat, daemon=True).start()
            return True
        return False

    def renew(self) -> bool:
        """False if the claim is lost, as when this process was suspended for longer than the lease."""
        with _ignoring(_GONE):
            os.utime(self._token)
            return True
        return False

    def _beat(self) -> None:
        while not self._closed.wait(_HEARTBEAT_SECONDS):
            with suppress(OSError):
                self.renew()

    def close(self) -> None:
        self._closed.set()
        if self._file:
            self._file.close()
        shutil.rmtree(self._draft, ignore_errors=True)
        with suppress(OSError):
            self._token.unlink()
            self._place.rmdir()


def clear_old_claims(claims: Path) -> None:
    """Remove what killed sweeps left long ago. It blocks nothing, but would pile up."""
    long_ago = time.time() - _LITTER_SECONDS
    for place in claims.iterdir():
        with suppress(OSError):
            if place.stat().st_mtime < long_ago:
                for token in place.iterdir():
                    if token.stat().st_mtime < long_ago:
                        token.unlink()
                place.rmdir()
