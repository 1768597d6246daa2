"""The small JSON records of a results folder."""

import heapq
import json
import logging
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, product
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ConfigDict

from wdnd_hpc.campaign.store.reading import read_afresh
from wdnd_hpc.campaign.tasks import BOUND, Limit, RunKey
from wdnd_hpc.write.atomic import write_atomically

log = logging.getLogger(__name__)


class Record(BaseModel):
    model_config = ConfigDict(frozen=True)

    def encode(self) -> bytes:
        return json.dumps(self.model_dump(), indent=1).encode() + b"\n"

    @classmethod
    def decode(cls, data: bytes) -> Self:
        return cls.model_validate(json.loads(data))

    def write(self, path: Path) -> None:
        """Leaves an equal record alone, so that shards which start together do not all write it."""
        data = self.encode()
        with suppress(OSError):
            if read_afresh(path) == data:
                return
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, data)

    @classmethod
    def read(cls, path: Path) -> Self | None:
        try:
            return cls.decode(read_afresh(path))
        except FileNotFoundError:
            return None
        except ValueError:
            log.warning("%s is damaged, and is ignored. A sweep writes it again if it is needed.", path)
            return None


class CampaignRecord(Record):
    """The tasks that the latest sweep of one campaign asked for."""

    instances: list[str]
    algorithms: list[str]
    seeds: list[int]
    time_limits: list[float]
    max_tests: list[int]
    unreadable: dict[str, str]
    """Why each of these instances cannot be run."""
    bound_time: float | None = None

    @property
    def limits(self) -> list[Limit]:
        timed = [Limit(time_limit=seconds) for seconds in self.time_limits]
        return timed + [Limit(max_tests=tests) for tests in self.max_tests]

    @property
    def bound_limits(self) -> list[Limit]:
        return [Limit(time_limit=self.bound_time)] if self.bound_time else []

    @property
    def count(self) -> int:
        """Of the searches' tasks."""
        return len(self.instances) * len(self.algorithms) * len(self.seeds) * len(self.limits)

    def runs(self) -> Iterator[RunKey]:
        """The searches, then the bounds."""
        return chain(map(RunKey._make, product(self.instances, self.algorithms, self.seeds)), self._bounds())

    def sorted_runs(self) -> Iterator[RunKey]:
        searches = product(sorted(self.instances), sorted(self.algorithms), sorted(self.seeds))
        return heapq.merge(map(RunKey._make, searches), sorted(self._bounds()))

    def _bounds(self) -> list[RunKey]:
        return [RunKey(instance, BOUND, 0) for instance in self.instances if self.bound_time]


class InstanceRecord(Record):
    name: str
    problem_file: str
    """The copy of the problem, from this record's folder."""
    problem_hash: str
    source_hash: str
    """Of the user's files and the engine asked for. While it stands, the problem need not be read again."""
    engine: str
    size: int
    """Links times periods."""
    has_papers_prices: bool | None = None
    """None in the first release's records."""


class Identity(Record):
    """All that the results of a run depend on."""

    instance: str
    algorithm: str
    seed: int
    problem_hash: str
    base: str
    parameters: dict[str, Any]
    engine: str

    @property
    def key(self) -> RunKey:
        return RunKey(self.instance, self.algorithm, self.seed)


class Failure(Record):
    """Why the unfinished tasks of a run were given up."""

    identity: Identity
    reason: str
    traceback: str = ""
