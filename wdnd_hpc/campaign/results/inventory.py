"""One pass over a results folder: which tasks there are, and where each stands."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.store.records import CampaignRecord, Failure, InstanceRecord
from wdnd_hpc.campaign.store.run_file import Figures, RunSummary, read_summary
from wdnd_hpc.campaign.store.sealed import DamagedFileError
from wdnd_hpc.campaign.tasks import Limit, RunKey, Status, in_order

log = logging.getLogger(__name__)


class Task(NamedTuple):
    run: RunKey
    limit: Limit
    status: Status
    figures: Figures | None = None
    """The result; for a task that is partly done, the figures so far."""
    reason: str = ""
    """Why it failed, or why it ended with no feasible design."""
    stored_cost: float | None = None
    """Only of a task that is flagged: its design passed older rules, and does not pass the present ones."""


@dataclass
class Inventory:
    folder: ResultsFolder
    campaigns: list[CampaignRecord] = field(default_factory=list)
    instances: dict[str, InstanceRecord] = field(default_factory=dict)
    runs: dict[RunKey, RunSummary] = field(default_factory=dict)
    failures: dict[RunKey, Failure] = field(default_factory=dict)
    damaged: list[Path] = field(default_factory=list)
    """Damaged run files that are still in their place."""

    def read_run(self, path: Path) -> None:
        try:
            summary = read_summary(path)
            check_place(self.folder, summary, path)
            self.runs[summary.identity.key] = summary
        except DamagedFileError:
            self.damaged.append(path)
        except FileNotFoundError:
            pass  # it has saved nothing yet, or a sweep has just set it aside
        except OSError as error:
            log.warning("%s cannot be read, and is left out: %s.", path, error.strerror)

    def pending(self, key: RunKey, limits: list[Limit]) -> list[Limit]:
        done = self.runs[key].results if key in self.runs else ()
        return [limit for limit in limits if limit not in done]

    def task(self, key: RunKey, limit: Limit, unreadable: str = "") -> Task:
        run = self.runs.get(key)
        if run and (figures := run.results.get(limit)):
            return Task(key, limit, Status.DONE, figures, figures.reason)
        if unreadable or key in self.failures:
            return Task(key, limit, Status.FAILED, reason=unreadable or self.failures[key].reason)
        if run and run.latest and not limit.is_reached(run.latest.cpu_seconds, run.latest.tested):
            return Task(key, limit, Status.PARTIAL, run.latest)
        return Task(key, limit, Status.WAITING)

    def all_tasks(self) -> Iterator[Task]:
        """Those that the campaigns now ask for, and any other that is done."""
        limits = {key: set(run.results) for key, run in self.runs.items()}
        unreadable: dict[RunKey, str] = {}
        for campaign in self.campaigns:
            asked = campaign.limits
            for key in campaign.runs():
                limits.setdefault(key, set()).update(asked)
                unreadable[key] = campaign.unreadable.get(key.instance, "")
        for key in sorted(limits):
            for limit in in_order(limits[key]):
                yield self.task(key, limit, unreadable.get(key, ""))


def check_place(folder: ResultsFolder, summary: RunSummary, path: Path) -> None:
    if folder.run_file(summary.identity.key) != path:
        raise DamagedFileError(f"it holds another run ({summary.identity.key})")


def take_inventory(folder: ResultsFolder) -> Inventory:
    """Changes nothing, and is safe while sweeps run."""
    inventory = Inventory(folder)
    if not folder.exists():
        return inventory
    inventory.campaigns = list(
        filter(None, map(CampaignRecord.read, sorted(folder.campaigns.glob("[!.]*.json"))))
    )
    instances = map(InstanceRecord.read, folder.problems.glob("*/instance.json"))
    inventory.instances = {record.name: record for record in instances if record}
    for path in folder.runs.glob("*/*/seed-*"):
        if path.name.endswith(".failed.json") and (failure := Failure.read(path)):
            inventory.failures[failure.identity.key] = failure
        elif path.suffix == ".h5":
            inventory.read_run(path)
    return inventory
