"""Taking turns to compile, so that 64 ranks compile once.

Where the file system has no `flock`, the lock is a marker that outlives a kill. So its holder shows a pulse,
and the lock is broken when the pulse stops. Without the lock, work is only repeated.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

PULSE_SECONDS = 0.5
SILENCE_SECONDS = 8.0
LONGEST_WAIT_SECONDS = 120.0


def _last_beat(pulse: Path) -> int:
    with suppress(OSError):
        pulse.open("rb").close()  # makes NFS fetch the time afresh
        return pulse.stat().st_mtime_ns
    return 0


def _beat(pulse: Path, ended: threading.Event) -> None:
    while not ended.wait(PULSE_SECONDS):
        with suppress(OSError):
            pulse.touch()


def _wait_for(lock: BaseFileLock, pulse: Path) -> None:
    """Beats are compared with each other and never with the time, since clocks may differ."""
    began = heard = time.monotonic()
    beat = _last_beat(pulse)
    while time.monotonic() < began + LONGEST_WAIT_SECONDS:
        with suppress(Timeout):
            lock.acquire(timeout=PULSE_SECONDS)
            return
        if (latest := _last_beat(pulse)) != beat:
            beat, heard = latest, time.monotonic()
        elif time.monotonic() > heard + SILENCE_SECONDS:
            Path(lock.lock_file).unlink(missing_ok=True)
            heard = time.monotonic()


@contextmanager
def turn_to_compile(folder: Path) -> Iterator[None]:
    lock, pulse, ended = FileLock(folder / "compile.lock"), folder / "compile.pulse", threading.Event()
    with suppress(OSError, NotImplementedError):
        _wait_for(lock, pulse)
    if lock.is_locked:
        threading.Thread(target=_beat, args=(pulse, ended), daemon=True).start()
    try:
        yield
    finally:
        ended.set()
        with suppress(OSError):
            lock.release()
