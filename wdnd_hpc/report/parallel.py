"""Sharing a report's slow parts among cores, where there are several."""

import gc
import os
import signal
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any, TypeVar

MOST_PROCESSES = 4
"""Reports are made on shared login nodes too."""

Outcome = TypeVar("Outcome")

_inherited: list[Callable[[], Any]] = []


def call_all(jobs: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
    """Forked processes inherit the jobs, with all the results that they refer to."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    if (processes := min(cores, MOST_PROCESSES, len(jobs))) < 2:
        return [job() for job in jobs]
    with ProcessPoolExecutor(processes, get_context("fork"), _inherit, (jobs,)) as pool:
        return list(pool.map(_call_inherited, range(len(jobs))))


def _inherit(jobs: Sequence[Callable[[], Any]]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
    gc.freeze()  # or each full collection would walk through all that is inherited
    _inherited[:] = jobs


def _call_inherited(place: int) -> Any:
    return _inherited[place]()
