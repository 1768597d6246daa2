"""Hands errands, in order, to whichever worker is free."""

import heapq
import itertools
import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Generic, TypeVar

from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.dispatch.transport import Died, Transport

Errand = TypeVar("Errand", bound=Callable[[Stop], Any])

GRACE_SECONDS = 10.0
"""How long workers get to end their errands once they are told to stop."""
_WAIT_SECONDS = 0.1


class Dispatcher(Generic[Errand]):
    """An errand is a picklable function of a `Stop`, which a worker calls."""

    def __init__(self, transport: Transport, errands: Iterable[Errand], stop: Stop) -> None:
        self._transport, self._stop = transport, stop
        self._queue = iter(errands)
        self._next = next(self._queue, None)
        self._postponed: list[tuple[float, int, Errand]] = []
        self._tiebreak = itertools.count()
        self._idle = list(reversed(range(transport.size)))
        self.running: dict[int, Errand] = {}

    def postpone(self, errand: Errand, seconds: float) -> None:
        """Hand an errand out again after a while, ahead of the queue."""
        heapq.heappush(self._postponed, (time.monotonic() + seconds, next(self._tiebreak), errand))

    def replies(self, on_wait: Callable[[], None] = lambda: None) -> Iterator[tuple[Errand, Any]]:
        """Each errand as it ends, with its return value or a `Died`, until none is left or the stop comes."""
        while not self._stop and (self._next or self._postponed or self.running):
            self._hand_out()
            yield from self._collect()
            on_wait()
        if self.running:
            self._transport.interrupt()
        deadline = time.monotonic() + GRACE_SECONDS
        while self.running and time.monotonic() < deadline:
            yield from self._collect()

    def _hand_out(self) -> None:
        while self._idle and not self._stop:
            if self._postponed and self._postponed[0][0] <= time.monotonic():
                errand = heapq.heappop(self._postponed)[2]
            elif self._next:
                errand, self._next = self._next, next(self._queue, None)
            else:
                return
            worker = self._idle.pop()
            self.running[worker] = errand
            self._transport.send(worker, pickle.dumps(errand))

    def _collect(self) -> Iterator[tuple[Errand, Any]]:
        for worker, reply in self._transport.receive(_WAIT_SECONDS):
            self._idle.append(worker)
            yield self.running.pop(worker), reply if isinstance(reply, Died) else pickle.loads(reply)
