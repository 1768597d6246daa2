"""Showing a search as it goes, and stopping it on request."""

import logging
import shutil
import signal
import sys
import time
from collections.abc import Callable
from typing import Any, Self

from tqdm import tqdm

from wdnd_hpc.api import Progress

log = logging.getLogger(__name__)

_BAR = "{percentage:3.0f}%|{bar:25}| {desc}"
_BAR_SECONDS = 0.1
_FIRST_LINE_SECONDS, _LONGEST_GAP_SECONDS = 1.0, 60.0


class Watcher:
    """A bar on a terminal, and plain lines at growing intervals elsewhere. A second Ctrl-C gives up.

    `is_told` says whether a stop was asked for in some other way, such as by a scheduler's warning.
    """

    def __init__(self, is_told: Callable[[], bool] | None = None) -> None:
        self._is_told, self._is_interrupted = is_told, False
        self._bar: tqdm | None = None
        self._began = time.monotonic()
        self._next_showing = self._began + (0.0 if sys.stderr.isatty() else _FIRST_LINE_SECONDS)
        self._handlers: dict[signal.Signals, Any] = {}

    def __enter__(self) -> Self:
        self._handlers = {each: signal.signal(each, self._stop) for each in (signal.SIGINT, signal.SIGTERM)}
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    @property
    def stopped(self) -> bool:
        return self._is_interrupted or (self._is_told is not None and self._is_told())

    def _stop(self, *_: object) -> None:
        if self._is_interrupted:
            raise KeyboardInterrupt
        self._is_interrupted = True

    def update(self, progress: Progress) -> bool:
        """Show a search's progress, and say whether to stop."""
        if not progress.tested or time.monotonic() < self._next_showing:
            return self.stopped
        best = "no design yet" if progress.cost is None else f"best cost {progress.cost:,.0f}"
        return self.show(
            progress.share_done, f"{best} after {progress.cpu_seconds:.1f} s and {progress.tested:,} tests"
        )

    def show(self, share_done: float, state: str) -> bool:
        """Show any work's state if it is time to, and say whether to stop."""
        if (now := time.monotonic()) >= self._next_showing:
            if sys.stderr.isatty():
                self._draw(share_done, state)
                self._next_showing = now + _BAR_SECONDS
            else:
                log.info(f"{share_done:4.0%}: {state}")
                self._next_showing = now + min(now - self._began, _LONGEST_GAP_SECONDS)
        return self.stopped

    def _draw(self, share_done: float, state: str) -> None:
        if self._bar is None:
            columns, rows = shutil.get_terminal_size()  # tqdm draws nothing on a terminal that states no size
            self._bar = tqdm(total=1.0, bar_format=_BAR, leave=False, ncols=columns - 1, nrows=rows)
        self._bar.n = share_done
        self._bar.set_description_str(state)

    def clear(self) -> None:
        if self._bar is not None:
            self._bar.close()
