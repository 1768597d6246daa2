"""Showing a bound as it rises, and putting it into words."""

import logging
import math
import sys
import time
from decimal import ROUND_FLOOR, Decimal
from pathlib import Path

from wdnd_hpc.bound.api import DEFAULT_TIME_LIMIT, Bound, lower_bound
from wdnd_hpc.cli.solve_progress import Watcher
from wdnd_hpc.model import Problem

log = logging.getLogger(__name__)


class _Watcher(Watcher):
    def show(self, share_done: float, state: str) -> bool:
        if (now := time.monotonic()) >= self._next_showing and sys.stderr.isatty():
            self._next_showing = now + 0.1
            self._draw(share_done, state)
        elif now >= self._next_showing:
            self._next_showing = now + min(now - self._began, 60)
            log.info(f"{share_done:4.0%}: {state}")
        return self.stopped


def watch_bound(
    problem: Problem,
    time_limit: float | None,
    known_cost: float | None = None,
    certificate: Path | None = None,
) -> tuple[Bound, bool]:
    """The bound, and whether a signal ended the work."""

    def show(bound: Bound) -> bool:
        share = min(bound.cpu_seconds / (time_limit or DEFAULT_TIME_LIMIT), 1)
        return watcher.show(share, f"lower bound {_money(bound.lower_bound)} after {bound.cpu_seconds:.1f} s")

    with _Watcher() as watcher:
        bound = lower_bound(
            problem, time_limit=time_limit, known_cost=known_cost, certificate=certificate, on_progress=show
        )
    if watcher.stopped:
        log.info("Stopped early, with the bound so far.")
    if bound.reason:
        log.warning(bound.reason)
    return bound, watcher.stopped


def sentence(bound: float, cost: float | None = None) -> str:
    """What a bound means, for a design of some cost if there is one."""
    if bound == math.inf:
        return "No design holds, whatever it costs."
    if cost is not None and cost <= bound * (1 + 1e-12):
        return "Proved optimal: no design that holds costs less."
    gap = (
        "" if cost is None else f", so at most {math.ceil(1e4 * (1 - bound / cost)) / 100:.2f}% can be saved"
    )
    return f"No design that holds costs less than {_money(bound)}{gap}."


def _money(bound: float) -> str:
    """Rounded down, but not for the last digits of a sum."""
    return f"{(Decimal(bound) * Decimal(1 + 1e-14)).quantize(Decimal('0.01'), ROUND_FLOOR):,}"
