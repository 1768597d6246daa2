"""What the dispatcher asks of the means by which it reaches its workers."""

from dataclasses import dataclass
from typing import Protocol


@dataclass(frozen=True)
class Died:
    """The reply for a worker that died at its errand. A new one takes its place."""

    how: str


Reply = bytes | Died


class Transport(Protocol):
    """Workers, numbered from 0, that each take one pickled errand at a time and give one reply."""

    size: int

    def send(self, worker: int, errand: bytes) -> None: ...

    def receive(self, timeout: float) -> list[tuple[int, Reply]]:
        """The replies that have come, after sleeping up to `timeout` seconds for the first."""

    def interrupt(self) -> None:
        """Ask every worker to end its errand now."""

    def close(self) -> None:
        """End the workers, busy or not."""
