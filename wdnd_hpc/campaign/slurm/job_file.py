"""The file through which a job script and its sweep talk, a line at a time.

A launcher is a poor go-between. Intel's dies of the signal to stop, and each gives a status of its own, often
1, when it loses a rank or a node.

    stop       from the script: the sweep is to save and end
    began      from the sweep
    work N     from the sweep, before and after its runs: N changes whenever anything is stored
    stopped    from the sweep: it has saved, and work is left
    ended      from the sweep, last of all
"""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

LOOK_SECONDS = 1.0


class JobFile:
    """Without a path, it does nothing."""

    def __init__(self, path: Path | None) -> None:
        self._path = path

    def say(self, line: str) -> None:
        if self._path:
            with suppress(OSError), self._path.open("a") as file:
                print(line, file=file)

    def _says_stop(self) -> bool:
        with suppress(OSError):
            return bool(self._path and b"stop" in self._path.read_bytes().splitlines())
        return False

    def _watch(self, ended: threading.Event) -> None:
        while not ended.wait(LOOK_SECONDS):
            if self._says_stop():
                os.kill(os.getpid(), signal.SIGUSR1)
                return

    @contextmanager
    def attended(self) -> Iterator[None]:
        """Turn the script's word to stop into a SIGUSR1, for which a handler must be in place."""
        ended = threading.Event()
        watcher = threading.Thread(target=self._watch, args=(ended,), daemon=True)
        watcher.start()
        self.say("began")
        try:
            yield
        finally:
            ended.set()
            watcher.join()
            self.say("ended")
