"""One pass over a results folder: which tasks there are, and where each stands."""

import heapq
from collections.abc import Collection, Iterator
from functools import cache
from itertools import groupby, repeat
from operator import itemgetter
from typing import NamedTuple

from wdnd_hpc.campaign.results.stock import Stock
from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.store.records import CampaignRecord, InstanceRecord
from wdnd_hpc.campaign.store.run_file import Figures
from wdnd_hpc.campaign.tasks import Limit, RunKey, Status, in_order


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


class Inventory(Stock):
    """Taking one changes nothing, and is safe while sweeps run."""

    def __init__(
        self, folder: ResultsFolder, only: Collection[RunKey] | None = None, trust_index: bool = True
    ) -> None:
        super().__init__(folder)
        self.campaigns: list[CampaignRecord] = []
        self.instances: dict[str, InstanceRecord] = {}
        if folder.exists():
            campaigns = map(CampaignRecord.read, sorted(folder.campaigns.glob("[!.]*.json")))
            self.campaigns = [record for record in campaigns if record]
            instances = map(InstanceRecord.read, folder.problems.glob("*/instance.json"))
            self.instances = {record.name: record for record in instances if record}
            self.scan(only, trust_index)

    def _results(self, key: RunKey) -> dict[Limit, Figures]:
        return entry.results if (entry := self.runs.get(key)) else {}

    def tasks_of(self, key: RunKey, limits: list[Limit], unreadable: str = "") -> list[Task]:
        return self._tasks(key, limits, self._results(key), unreadable)

    def _tasks(
        self, key: RunKey, limits: list[Limit], done: dict[Limit, Figures], unreadable: str
    ) -> list[Task]:
        return [
            Task(key, limit, Status.DONE, figures, figures.reason)
            if (figures := done.get(limit))
            else self._not_done(key, limit, unreadable)
            for limit in limits
        ]

    def _not_done(self, key: RunKey, limit: Limit, unreadable: str) -> Task:
        if unreadable or key in self.failures:
            return Task(key, limit, Status.FAILED, reason=unreadable or self.failures[key].reason)
        latest = entry.latest if (entry := self.runs.get(key)) else None
        if latest and not limit.is_reached(latest.cpu_seconds, latest.tested):
            return Task(key, limit, Status.PARTIAL, latest)
        return Task(key, limit, Status.WAITING)

    def tasks_by_run(self) -> Iterator[list[Task]]:
        """Those that the campaigns now ask for, and any other that is done. In order, and never all held."""
        campaigns = self.campaigns

        @cache
        def limits(askers: tuple[int, ...], is_bound: bool, done: tuple[Limit, ...]) -> list[Limit]:
            asked = (campaigns[k].bound_limits if is_bound else campaigns[k].limits for k in askers)
            return in_order(set(done).union(*asked))

        lists = [zip(campaign.sorted_runs(), repeat(k)) for k, campaign in enumerate(campaigns)]
        for key, group in groupby(heapq.merge(zip(sorted(self.runs), repeat(-1)), *lists), itemgetter(0)):
            askers, done = tuple([k for _, k in group if k >= 0]), self._results(key)
            unreadable = campaigns[askers[-1]].unreadable.get(key.instance, "") if askers else ""
            if tasks := self._tasks(key, limits(askers, key.is_bound, tuple(done)), done, unreadable):
                yield tasks
