"""Reading the results of a campaign, finished or not."""

import math
import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from wdnd_hpc.campaign.results.changes import refuse_mixed
from wdnd_hpc.campaign.results.choice import EVERY_TASK, Choice
from wdnd_hpc.campaign.results.inventory import Inventory, Task
from wdnd_hpc.campaign.results.rejudging import UNKNOWN, Rejudge
from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.store.problems import stored_problem
from wdnd_hpc.campaign.store.run_file import RunSummary, read_run, read_trace
from wdnd_hpc.campaign.store.sealed import DamagedFileError
from wdnd_hpc.campaign.tasks import RunKey
from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.text.messages import count_of, some, warn

if TYPE_CHECKING:
    import pandas as pd

Part = TypeVar("Part")

COLUMNS = {
    "instance": "str",
    "algorithm": "str",
    "seed": "int64",
    "time_limit": "float64",
    "max_tests": "Int64",
    "status": "str",
    "engine": "object",
    "cost": "float64",
    "feasible": "boolean",
    "min_pressure_m": "float64",
    "max_velocity_m_s": "float64",
    "iterations": "Int64",
    "tested": "Int64",
    "feasible_tested": "Int64",
    "feasibility_rate": "float64",
    "hydraulic_solves": "Int64",
    "cpu_seconds": "float64",
    "wall_seconds": "float64",
    "flag": "object",
    "stored_cost": "float64",
    "lower_bound": "float64",
}
"""The columns of `export`, with their types in a frame."""


@dataclass
class Cheapest:
    """Of an instance's tasks."""

    task: Task | None = None
    cost: float = math.inf
    flagged_cost: float = math.inf

    def consider(self, task: Task) -> None:
        if task.figures and task.figures.feasible and task.figures.cost <= self.cost:
            self.task, self.cost = task, task.figures.cost
        if task.stored_cost is not None:
            self.flagged_cost = min(self.flagged_cost, task.stored_cost)


class Results:
    """A results folder as it stood when this was made."""

    def __init__(
        self, folder: str | os.PathLike[str], choice: Choice = EVERY_TASK, trust_index: bool = True
    ) -> None:
        self.folder, self._choice = ResultsFolder(Path(folder)), choice
        if not self.folder.exists():
            raise InputError(
                f"{folder} is not a results folder. Name the one that `wdnd-hpc sweep` wrote to."
            )
        self.inventory = Inventory(self.folder, trust_index=trust_index)
        self.inventory.update_index()
        refuse_mixed(self.inventory)
        self._rejudge = Rejudge(self.problem)
        self._stored = lru_cache(maxsize=1)(partial(self._read, read_run))
        self._bounds = {key.instance: run for key, run in self.inventory.runs.items() if key.is_bound}

    def _read(self, read: Callable[[Path], Part], key: RunKey) -> Part:
        path = self.folder.run_file(key)
        try:
            return read(path)
        except DamagedFileError as error:  # in a way that its stamp did not show
            self.inventory.note_damage(path)
            self.inventory.update_index()
            raise InputError(f"{path} is damaged: {error}. Run this again to leave it out.") from None

    @cached_property
    def runs(self) -> dict[RunKey, RunSummary]:
        """The searches with their traces, for which every file is opened."""
        entries = self.inventory.runs.items()
        return {key: entry.summary(self._read(read_trace, key)) for key, entry in entries if not key.is_bound}

    @cached_property
    def tasks(self) -> list[Task]:
        return list(self.each_task())

    def each_task(self) -> Iterator[Task]:
        """The searches' tasks, in order, without holding them all."""
        tasks = chain.from_iterable(run for run in self.inventory.tasks_by_run() if not run[0].run.is_bound)
        flagged, is_empty = [], True
        for task in map(
            self._judged, tasks if self._choice == EVERY_TASK else filter(self._choice.takes, tasks)
        ):
            is_empty = False
            if task.stored_cost is not None:
                flagged.append(task.run.instance)
            yield task
        if is_empty and self._choice != EVERY_TASK:
            raise InputError(f"{self.folder.root} has no task with {self._choice}. `export` lists them all.")
        if flagged:
            warn(
                f"Flagged, and not counted as feasible: {count_of(len(flagged), 'task')} of "
                f"{some(sorted(set(flagged)))}. The designs were stored under older rules for tanks, pumps "
                "and valves, and do not pass the present ones. To size them anew, sweep into another folder."
            )

    def _judged(self, task: Task) -> Task:
        figures = task.figures
        if not figures or not self._rejudge.is_in_doubt(self.inventory.runs[task.run].conditions, figures):
            return task
        stored = self._stored(task.run)
        design = stored.designs.get(task.limit, stored.best)
        if design is None or stored.summary.results.get(task.limit, stored.summary.latest) != figures:
            flag = f"{UNKNOWN}: a sweep has just replaced it."
        elif not (flag := self._rejudge.flag(task.run.instance, design)):
            return task
        void = figures._replace(
            cost=math.nan, feasible=False, min_pressure_m=math.nan, max_velocity_m_s=math.nan
        )
        return task._replace(figures=void, reason=flag, stored_cost=figures.cost)

    def lower_bound(self, instance: str) -> float | None:
        """The highest so far: a bound is valid at every checkpoint."""
        if (entry := self._bounds.get(instance)) is None:
            return None
        return max(figures.cost for figures in (entry.latest, *entry.results.values()))

    @property
    def instances(self) -> list[str]:
        return sorted({task.run.instance for task in self.tasks})

    @property
    def damaged(self) -> list[Path]:
        """The damaged files, whether or not a sweep has set them aside yet."""
        return sorted([*self.inventory.damaged, *self.folder.damaged.glob("*")])

    def row(self, task: Task) -> dict[str, Any]:
        """The `COLUMNS` of a task, None where it has no value, and its `reason`."""
        row = dict.fromkeys(COLUMNS) | task.run._asdict() | task.limit._asdict()
        if figures := task.figures:
            row |= figures._asdict()
            row["engine"] = self.inventory.runs[task.run].conditions.engine
            row["cost"] = figures.cost if figures.feasible else None
            row["feasibility_rate"] = figures.feasible_tested / figures.tested if figures.tested else 0.0
        if task.stored_cost is not None:
            row["flag"], row["stored_cost"] = task.reason, task.stored_cost
        row["lower_bound"] = self.lower_bound(task.run.instance)
        return row | {"status": task.status.value, "reason": task.reason}

    def frame(self) -> "pd.DataFrame":
        """A row for each task."""
        import pandas as pd

        rows = [self.row(task) for task in self.tasks]
        types = COLUMNS | {"reason": "str"}
        return pd.DataFrame(
            {name: pd.Series([row[name] for row in rows], dtype=types[name]) for name in types}
        )

    def problem(self, instance: str) -> Problem:
        if instance not in self.inventory.instances:
            raise InputError(f"{self.folder.root} has no copy of {instance}. Sweep again to make one.")
        return stored_problem(self.folder, self.inventory.instances[instance])

    @cached_property
    def cheapest(self) -> dict[str, Cheapest]:
        """By instance."""
        found: dict[str, Cheapest] = defaultdict(Cheapest)
        for task in vars(self).get("tasks") or self.each_task():
            found[task.run.instance].consider(task)
        return dict(found)

    def best_design(self, instance: str) -> Design | None:
        """The cheapest design that holds, of any task of the instance, done or partly done."""
        if (task := self.cheapest.get(instance, Cheapest()).task) is None:
            return None
        stored = self._stored(task.run)
        return stored.designs.get(task.limit, stored.best)


def load_results(folder: str | os.PathLike[str] = "results") -> "pd.DataFrame":
    """A campaign's results: a row for each task, with the columns of `wdnd-hpc export`.

    The campaign may be unfinished or still running. A task's figures are final where `status` is "done".
    """
    return Results(folder).frame().drop(columns="reason")
