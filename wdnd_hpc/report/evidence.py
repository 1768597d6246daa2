"""Everything that a report is made from."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from wdnd_hpc.campaign.results.reader import Results
from wdnd_hpc.campaign.store.run_file import RunSummary
from wdnd_hpc.campaign.tasks import RunKey, in_order
from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.report.instances import describe_instances
from wdnd_hpc.report.outline import stored_outline
from wdnd_hpc.report.parallel import under_way


@dataclass(frozen=True)
class Evidence:
    tasks: pd.DataFrame
    """A row a task, with `reason` and `limit`. `instance` and `limit` are categories, in reading order."""
    instances: pd.DataFrame
    """By name, for those that could be read."""
    runs: list[RunSummary]
    """Without their traces."""
    damaged: list[str]
    problem: Callable[[str], Problem]
    best_design: Callable[[str], Design | None]
    traced_runs: Callable[[], Mapping[RunKey, RunSummary]]
    """This opens every run file, so it is left to the process that draws them."""


def read_evidence(folder: Path, meanwhile: Callable[[], object] = lambda: None) -> Evidence:
    """`meanwhile` is called while other cores read the networks."""
    results = Results(folder)
    tasks = results.frame()
    if tasks.empty:
        raise InputError(f"{folder} holds no tasks. Run `wdnd-hpc sweep` first.")
    limits = [task.limit for task in results.tasks]
    labels = dict.fromkeys(map(str, in_order(set(limits))))
    tasks["limit"] = pd.Categorical(list(map(str, limits)), list(labels), ordered=True)
    names = in_reading_order(results.instances)
    tasks["instance"] = pd.Categorical(tasks["instance"], names, ordered=True)
    started = set(tasks["instance"][tasks["status"] == "done"])
    names = [name for name in names if name in started]
    with under_way([partial(stored_outline, results, name) for name in names]) as outlines:
        meanwhile()
        instances = describe_instances(zip(names, outlines, strict=True))
    damaged = [path.relative_to(results.folder.root).as_posix() for path in results.damaged]
    runs = [run.summary(np.zeros((0, 3))) for key, run in results.inventory.runs.items() if not key.is_bound]
    return Evidence(
        tasks, instances, runs, damaged, results.problem, results.best_design, lambda: results.runs
    )


def in_reading_order(names: Iterable[str]) -> list[str]:
    """Sorted so that day-499 comes before day-1009."""
    return sorted(names, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(20), name))
