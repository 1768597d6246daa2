"""Reading the results of a campaign, finished or not."""

import os
from functools import cached_property
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wdnd_hpc.campaign.results.changes import refuse_mixed
from wdnd_hpc.campaign.results.inventory import Task, take_inventory
from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.store.problems import stored_problem
from wdnd_hpc.campaign.store.run_file import read_run
from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Design, Problem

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
        self.tasks = list(self.inventory.all_tasks())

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
        """The cheapest design of any task of the instance, done or partly done."""
        if (task := self._cheapest.get(instance)) is None:
            return None
        stored = read_run(self.folder.run_file(task.run))
        return stored.designs.get(task.limit, stored.best)


def load_results(folder: str | os.PathLike[str] = "results") -> "pd.DataFrame":
    """A campaign's results: a row for each task, with the columns of `wdnd-hpc export`.

    The campaign may be unfinished or still running. A task's figures are final where `status` is "done".
    """
    return Results(folder).frame().drop(columns="reason")
