"""Showing a bound as it rises."""

import logging
from collections.abc import Callable
from pathlib import Path

from wdnd_hpc.bound.api import DEFAULT_TIME_LIMIT, Bound, lower_bound
from wdnd_hpc.cli.bound_summary import money
from wdnd_hpc.cli.solve_progress import Watcher
from wdnd_hpc.model import Problem

log = logging.getLogger(__name__)


def watch_bound(
    problem: Problem,
    time_limit: float | None,
    known_cost: float | None = None,
    certificate: Path | None = None,
    is_told: Callable[[], bool] | None = None,
) -> tuple[Bound, bool]:
    """The bound, and whether a signal ended the work."""

    def show(bound: Bound) -> bool:
        share = min(bound.cpu_seconds / (time_limit or DEFAULT_TIME_LIMIT), 1)
        return watcher.show(share, f"lower bound {money(bound.lower_bound)} after {bound.cpu_seconds:.1f} s")

    with Watcher(is_told) as watcher:
        bound = lower_bound(
            problem, time_limit=time_limit, known_cost=known_cost, certificate=certificate, on_progress=show
        )
    if watcher.stopped:
        log.info("Stopped early, with the bound so far.")
    if bound.reason:
        log.warning(bound.reason)
    return bound, watcher.stopped
