"""Drawing a report's figures, on several cores where there are some."""

import os
import signal
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

from wdnd_hpc.report.figures.chart import Chart, house_style

MOST_PROCESSES = 4
"""Reports are made on shared login nodes too."""

_inherited: list[Callable[[], Chart]] = []


class Picture(NamedTuple):
    name: str
    title: str
    caption: str
    png: bytes
    pdf: bytes


def render_all(makers: Sequence[Callable[[], Chart]]) -> list[Picture]:
    """Forked processes inherit the makers, with all the results that they refer to."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    if (processes := min(cores, MOST_PROCESSES, len(makers))) < 2:
        return list(map(_render, makers))
    with ProcessPoolExecutor(processes, get_context("fork"), _inherit, (makers,)) as pool:
        return list(pool.map(_render_inherited, range(len(makers))))


def _inherit(makers: Sequence[Callable[[], Chart]]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
    _inherited[:] = makers


def _render_inherited(place: int) -> Picture:
    return _render(_inherited[place])


def _render(make: Callable[[], Chart]) -> Picture:
    with house_style():
        chart = make()
        return Picture(chart.name, chart.title, chart.caption, chart.render("png"), chart.render("pdf"))
