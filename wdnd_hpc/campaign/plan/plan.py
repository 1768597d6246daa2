"""What is left of a campaign, and in which order to run it."""

import json
import logging
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from wdnd_hpc.campaign.plan.instance_copies import Instance, read_instance
from wdnd_hpc.campaign.plan.settings import Campaign
from wdnd_hpc.campaign.results.changes import differences, refuse_changes
from wdnd_hpc.campaign.results.inventory import Inventory, Task
from wdnd_hpc.campaign.results.task_counts import TaskCounts
from wdnd_hpc.campaign.run.attempt import Attempt
from wdnd_hpc.campaign.store.claim import clear_old_claims
from wdnd_hpc.campaign.store.records import Identity, InstanceRecord
from wdnd_hpc.campaign.tasks import RunKey
from wdnd_hpc.errors import InputError
from wdnd_hpc.text.messages import some

log = logging.getLogger(__name__)


class Shard(NamedTuple):
    """Every `total`-th run of the campaign, from the `number`-th."""

    number: int = 0
    total: int = 1


class Plan:
    """Making one reads the instances and the results so far, and writes nothing."""

    def __init__(self, campaign: Campaign, shard: Shard, retry_failed: bool) -> None:
        self.campaign = campaign
        self._limits = {False: campaign.tasks.limits, True: campaign.tasks.bound_limits}
        self.runs = list(islice(campaign.tasks.runs(), shard.number, None, shard.total))
        self.inventory = Inventory(campaign.folder, only=self.runs if shard.total > 1 else None)
        self._stored = self.inventory.conditions()
        self.unreadable: dict[str, str] = {}
        self._instances: dict[str, Instance] = {}
        # As they will be stored: TOML has dates, and a default may be a tuple.
        self._parameters = {
            name: json.loads(json.dumps(algorithm.parameters, default=str))
            for name, algorithm in campaign.algorithms.items()
        }
        self._read_instances()
        self._name_defaults()
        self._refuse_changes()
        self._retried = [key for key in self.failed_runs() if self._is_retried(key, retry_failed)]
        self._may_start_over = set(self._retried if retry_failed else ())
        for key in self._retried:
            del self.inventory.failures[key]
        self.counts = self.count()
        """As the plan was made."""

    def _read_instances(self) -> None:
        campaign = self.campaign
        on_epanet = {each.instance for each in self._stored if each.engine == "epanet"}
        for name, path in campaign.instances.items():
            old = self.inventory.instances.get(name)
            try:
                self._instances[name] = read_instance(
                    name, path, campaign.engine, campaign.folder, old, name in on_epanet
                )
            except (InputError, OSError) as error:
                self.unreadable[name] = str(error)

    def _name_defaults(self) -> None:
        campaign = self.campaign
        if unpriced := [name for name, each in self._instances.items() if each.record.has_papers_prices]:
            log.info(
                "The paper's sizes and prices are used for %s. A problem file can name a catalogue.",
                some(unpriced),
            )
        fallbacks = defaultdict(list)
        for name, instance in self._instances.items():
            if campaign.engine == "auto" and instance.record.engine == "epanet" and instance.engine_reason:
                fallbacks[instance.engine_reason].append(name)
        for reason, names in fallbacks.items():
            log.info("The EPANET engine runs %s: %s", some(names), reason)

    def _identity(self, key: RunKey) -> Identity:
        record = self._instances[key.instance].record
        if key.is_bound:
            return Identity(
                **key._asdict(), problem_hash=record.problem_hash, base="bound", parameters={}, engine=""
            )
        return Identity(
            **key._asdict(),
            problem_hash=record.problem_hash,
            base=self.campaign.algorithms[key.algorithm].base,
            parameters=self._parameters[key.algorithm],
            engine=record.engine,
        )

    def _refuse_changes(self) -> None:
        wanted = (
            self._identity(RunKey(instance, algorithm, 0))
            for instance in self._instances
            for algorithm in self.campaign.algorithms
        )
        changes = differences(self._stored, wanted, lambda instance: self._instances[instance].changed)
        refuse_changes(self.campaign.folder, changes)

    def _is_retried(self, key: RunKey, retry_failed: bool) -> bool:
        """A failure under another problem, parameter or engine says nothing of this one."""
        if key.instance in self.unreadable:
            return False
        return retry_failed or bool(
            differences([self.inventory.failures[key].identity], [self._identity(key)])
        )

    def failed_runs(self) -> list[RunKey]:
        failures = self.inventory.failures
        return [key for key in self.runs if key in failures] if failures else []

    def tasks_of(self, key: RunKey) -> list[Task]:
        return self.inventory.tasks_of(key, self._limits[key.is_bound], self.unreadable.get(key.instance, ""))

    def count(self) -> TaskCounts:
        return TaskCounts(map(self.tasks_of, self.runs))

    def work_stored(self) -> int:
        """A number that grows with each checkpoint and failure of the plan's runs."""
        entries = filter(None, map(self.inventory.runs.get, self.runs))
        return sum(entry.checkpoints_saved for entry in entries) + len(self.failed_runs())

    def begin(self) -> Iterator[Attempt]:
        """Record the campaign in its folder, and return the attempts, longest first."""
        campaign, folder = self.campaign, self.campaign.folder
        folder.create()
        clear_old_claims(folder.claims)
        records = {name: instance.store(folder) for name, instance in self._instances.items()}
        tasks = campaign.tasks.model_copy(update={"unreadable": self.unreadable})
        tasks.write(folder.campaign_record(campaign.name))
        for key in self._retried:
            folder.failure_record(key).unlink(missing_ok=True)
        self.inventory.update_index()
        left = self.counts.work_left

        def length(key: RunKey) -> tuple[float, int, int]:
            seconds, tests = left[key]
            return seconds, tests * records[key.instance].size, records[key.instance].size

        return (self._attempt(key, records[key.instance]) for key in sorted(left, key=length, reverse=True))

    def _attempt(self, key: RunKey, record: InstanceRecord) -> Attempt:
        return Attempt(
            folder=self.campaign.folder,
            identity=self._identity(key),
            instance=record,
            algorithm=self.campaign.algorithms.get(key.algorithm),
            limits=self._limits[key.is_bound],
            checkpoint_every=self.campaign.checkpoint_every,
            module_folders=self.campaign.module_folders,
            may_start_over=key in self._may_start_over,
        )
