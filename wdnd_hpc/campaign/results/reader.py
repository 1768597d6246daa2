"""Reading the results of a campaign, finished or not."""

import math
import os
from functools import cached_property, lru_cache
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wdnd_hpc.campaign.results.changes import refuse_mixed
from wdnd_hpc.campaign.results.inventory import Task, take_inventory
from wdnd_hpc.campaign.results.rejudging import UNKNOWN, Rejudge
from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.store.problems import stored_problem
from wdnd_hpc.campaign.store.run_file import StoredRun, read_run
from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.text.messages import count_of, some, warn

if TYPE_CHECKING:
    import pandas as pd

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
}
"""The columns of `export`, with their types in a frame."""


class Results:
    """A results folder as it stood when this was made."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = ResultsFolder(Path(folder))
        if not self.folder.exists():
            raise InputError(
                f"{folder} is not a results folder. Name the one that `wdnd-hpc sweep` wrote to."
            )
        self.inventory = take_inventory(self.folder)
        refuse_mixed(self.inventory)
        self.runs = self.inventory.runs
        self._rejudge = Rejudge(self.problem)
        self._stored = lru_cache(maxsize=1)(read_run)

    @cached_property
    def tasks(self) -> list[Task]:
        tasks = list(map(self._judged, self.inventory.all_tasks()))
        if flagged := [task.run.instance for task in tasks if task.stored_cost is not None]:
            warn(
                f"Flagged, and not counted as feasible: {count_of(len(flagged), 'task')} of "
                f"{some(sorted(set(flagged)))}. The designs were stored under older rules for tanks, pumps "
                "and valves, and do not pass the present ones. To size them anew, sweep into another folder."
            )
        return tasks

    def _judged(self, task: Task) -> Task:
        if not (figures := task.figures) or not self._rejudge.is_in_doubt(
            self.runs[task.run].identity, figures
        ):
            return task
        stored: StoredRun = self._stored(self.folder.run_file(task.run))
        design = stored.designs.get(task.limit, stored.best)
        if design is None or stored.summary.results.get(task.limit, stored.summary.latest) != figures:
            flag = f"{UNKNOWN}: a sweep has just replaced it."
        elif not (flag := self._rejudge.flag(task.run.instance, design)):
            return task
        void = figures._replace(
            cost=math.nan, feasible=False, min_pressure_m=math.nan, max_velocity_m_s=math.nan
        )
        return task._replace(figures=void, reason=flag, stored_cost=figures.cost)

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
            row["engine"] = self.runs[task.run].identity.engine
            row["cost"] = figures.cost if figures.feasible else None
            row["feasibility_rate"] = figures.feasible_tested / figures.tested if figures.tested else 0.0
        if task.stored_cost is not None:
            row["flag"], row["stored_cost"] = task.reason, task.stored_cost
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
    def _cheapest(self) -> dict[str, Task]:
        costs = [(task.figures.cost, task) for task in self.tasks if task.figures and task.figures.feasible]
        return {task.run.instance: task for _, task in sorted(costs, key=itemgetter(0), reverse=True)}

    def best_design(self, instance: str) -> Design | None:
        """The cheapest design that holds, of any task of the instance, done or partly done."""
        if (task := self._cheapest.get(instance)) is None:
            return None
        stored = read_run(self.folder.run_file(task.run))
        return stored.designs.get(task.limit, stored.best)


def load_results(folder: str | os.PathLike[str] = "results") -> "pd.DataFrame":
    """A campaign's results: a row for each task, with the columns of `wdnd-hpc export`.

    The campaign may be unfinished or still running. A task's figures are final where `status` is "done".
    """
    return Results(folder).frame().drop(columns="reason")
