"""How far a sweep has come: a bar on a terminal, and occasional plain lines anywhere else."""

import logging
import shutil
import sys
import time

from tqdm import tqdm

log = logging.getLogger(__name__)

_SHORTEST_GAP, _LONGEST_GAP = 10.0, 600.0
"""Seconds between lines. Within these, there is a line for each percent."""


class Progress:
    def __init__(self, total: int, ended: int) -> None:
        self._total, self._ended = total, ended
        columns, rows = shutil.get_terminal_size()  # tqdm alone draws nothing where the size is given as 0
        self._bar = tqdm(
            total=total,
            initial=ended,
            unit="task",
            ncols=columns - 1,
            nrows=rows,
            disable=not sys.stderr.isatty(),
        )
        self._start = self._last_line = self._last_drawn = time.monotonic()
        self._last_percent = self._percent

    @property
    def _percent(self) -> int:
        return 100 * self._ended // max(self._total, 1)

    def advance(self, tasks: int) -> None:
        self._ended += tasks
        self._bar.update(tasks)

    def show(self, running: int) -> None:
        now = time.monotonic()
        if not self._bar.disable:
            if now - self._last_drawn >= 1:
                self._last_drawn = now
                self._bar.set_postfix_str(f"{running} running")
        elif now - self._last_line >= (_SHORTEST_GAP if self._percent > self._last_percent else _LONGEST_GAP):
            self._last_line, self._last_percent = now, self._percent
            elapsed = tqdm.format_interval(now - self._start)
            log.info(
                f"[{elapsed}] {self._ended:,} of {self._total:,} tasks ({self._percent}%), {running} running"
            )

    def say(self, message: str) -> None:
        with self._bar.external_write_mode(sys.stderr):
            log.warning(message)

    def close(self) -> None:
        self._bar.close()
