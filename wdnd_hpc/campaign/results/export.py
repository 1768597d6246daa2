"""Results in the forms that other programs read."""

import csv
import logging
import math
from pathlib import Path
from typing import Any, TextIO

from wdnd_hpc.campaign.results.reader import COLUMNS, Results
from wdnd_hpc.errors import InputError
from wdnd_hpc.text.spreadsheet import as_text
from wdnd_hpc.write.atomic import write_atomically
from wdnd_hpc.write.sized_inp import differs_only_in_sizes, sized_inp

log = logging.getLogger(__name__)


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return as_text(value)
    return None if isinstance(value, float) and math.isnan(value) else value


def write_csv(results: Results, stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(COLUMNS)
    for row in map(results.row, results.tasks):
        writer.writerow(_cell(row[column]) for column in COLUMNS)


def write_designs(results: Results, folder: Path) -> None:
    """Each instance's network file with its best design, as INSTANCE.inp."""
    folder.mkdir(parents=True, exist_ok=True)
    flagged: dict[str, float] = {}
    for task in results.tasks:
        if task.stored_cost is not None:
            flagged[task.run.instance] = min(task.stored_cost, flagged.get(task.run.instance, math.inf))
    for instance in results.instances:
        if (design := results.best_design(instance)) is None:
            log.warning("%s has no feasible design to write.", instance)
            if instance in flagged and (earlier := folder / f"{Path(instance).name}.inp").exists():
                log.warning("%s is left as it is, and may hold a flagged design. Check it.", earlier)
            continue
        problem, path = results.problem(instance), folder / f"{Path(instance).name}.inp"
        if flagged.get(instance, math.inf) < (cost := problem.cost(design)):
            log.warning(
                f"{instance}: the cheapest stored design, at {flagged[instance]:,.2f}, is flagged. "
                f"{path} gets the cheapest that holds, at {cost:,.2f}."
            )
        sized = sized_inp(problem, design)
        if path.is_file() and (old := path.read_bytes()) != sized:
            if old == problem.source:
                raise InputError(f"{path} is the network that was sized. Give --designs another folder.")
            if not differs_only_in_sizes(problem, old):
                raise InputError(f"{path} is no design of this network. Move it, or choose another folder.")
        write_atomically(path, sized)
