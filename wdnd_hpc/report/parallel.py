"""Sharing a report's slow parts among cores, where there are several."""

import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from typing import Any, TypeVar

MOST_PROCESSES = 4
"""Reports are made on shared login nodes too."""

Outcome = TypeVar("Outcome")

_inherited: list[Callable[[], Any]] = []


@contextmanager
def under_way(jobs: Sequence[Callable[[], Outcome]]) -> Iterator[Iterator[Outcome]]:
    """The jobs' outcomes, in order. Forked processes inherit the jobs, and work while the caller does."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    if (processes := min(cores, MOST_PROCESSES, len(jobs))) < 2:
        yield (job() for job in jobs)
        return
    pool = ProcessPoolExecutor(processes, get_context("fork"), _inherit, (jobs,))
    try:
        yield pool.map(_call_inherited, range(len(jobs)))
    finally:
        pool.shutdown(cancel_futures=True)


def _inherit(jobs: Sequence[Callable[[], Any]]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
    gc.set_threshold(100_000)
    gc.freeze()  # or each full collection would walk through all that is inherited
    _inherited[:] = jobs


def _call_inherited(place: int) -> Any:
    return _inherited[place]()
