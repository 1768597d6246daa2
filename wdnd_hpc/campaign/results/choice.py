"""Picking some of a campaign's tasks."""

from typing import NamedTuple

from wdnd_hpc.campaign.results.inventory import Task


class Choice(NamedTuple):
    """The tasks that have each of the values given."""

    instance: str | None = None
    algorithm: str | None = None
    seed: int | None = None
    time_limit: float | None = None
    max_tests: int | None = None

    def takes(self, task: Task) -> bool:
        return all(asked in (None, own) for asked, own in zip(self, task.run + task.limit, strict=True))

    def __str__(self) -> str:
        given = ((name, value) for name, value in self._asdict().items() if value is not None)
        return " and ".join(f"{name} {value!r}" for name, value in given)


EVERY_TASK = Choice()
