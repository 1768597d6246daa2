"""Workers behind MPI ranks.

Launchers abort every rank when one dies. So a rank does not call jobs itself: it relays them to a worker
process of its own, and outlives a crash to report it. Blocking receives spin, so all waits probe and sleep.
"""

import time
import traceback
from contextlib import closing
from enum import IntEnum
from typing import Any

from mpi4py import MPI

from wdnd_hpc.campaign.dispatch.local import LocalTransport
from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.dispatch.transport import Reply

_SHORTEST_NAP, _LONGEST_NAP = 2e-5, 0.01
_RELAY_SECONDS = 0.1
"""How often a busy rank looks for word from rank 0."""


class _Tag(IntEnum):
    JOB = 1
    REPLY = 2
    STOP = 3
    CLOSE = 4


class _Mailbox:
    def __init__(self, communicator: MPI.Comm) -> None:
        self._communicator = communicator
        self._last_message = time.monotonic()

    def post(self, rank: int, tag: _Tag, content: Any = None) -> None:
        self._communicator.send(content, dest=rank, tag=tag)
        self._last_message = time.monotonic()

    def take(self, timeout: float) -> tuple[int, int, Any] | None:
        """The sender, tag and content of the next message. The longer the silence, the longer the naps."""
        deadline, status = time.monotonic() + timeout, MPI.Status()
        # A probe that finds nothing is what makes the library look at the network, hence the second.
        probe = self._communicator.improbe
        while (message := probe(status=status) or probe(status=status)) is None:
            if (now := time.monotonic()) >= deadline:
                return None
            time.sleep(min(max((now - self._last_message) / 4, _SHORTEST_NAP), _LONGEST_NAP))
        self._last_message = time.monotonic()
        return status.source, status.tag, message.recv()


class MpiTransport:
    """Rank 0's side. Worker `n` is behind rank `n + 1`."""

    def __init__(self, communicator: MPI.Comm, stop: Stop) -> None:
        self.size = communicator.size - 1
        self._mailbox, self._stop = _Mailbox(communicator), stop

    def send(self, worker: int, job: bytes) -> None:
        self._mailbox.post(worker + 1, _Tag.JOB, job)

    def receive(self, timeout: float) -> list[tuple[int, Reply]]:
        match self._mailbox.take(timeout):
            case rank, _Tag.REPLY, reply:
                return [(rank - 1, reply)]
            case _, _Tag.STOP, cause:
                self._stop.request(cause)
        return []

    def interrupt(self) -> None:
        for worker in range(self.size):
            self._mailbox.post(worker + 1, _Tag.STOP)

    def close(self) -> None:
        for worker in range(self.size):
            self._mailbox.post(worker + 1, _Tag.CLOSE)
        # A long reply blocks its sender until it is taken, so take everything until each rank has left.
        left = 0
        while left < self.size:
            if message := self._mailbox.take(_RELAY_SECONDS):
                left += message[1] == _Tag.CLOSE


def relay(communicator: MPI.Comm, stop: Stop) -> None:
    """The life of every rank but 0."""
    mailbox = _Mailbox(communicator)
    try:
        with closing(LocalTransport(1)) as child:
            _relay(mailbox, child, stop)
        mailbox.post(0, _Tag.CLOSE)
    except BaseException:  # the other ranks would wait for this one for ever
        traceback.print_exc()
        communicator.Abort(1)


def _relay(mailbox: _Mailbox, child: LocalTransport, stop: Stop) -> None:
    busy = passed_on = False
    while True:
        if stop and not passed_on:
            child.interrupt()
            mailbox.post(0, _Tag.STOP, stop.cause)
            passed_on = True
        for _, reply in child.receive(_RELAY_SECONDS) if busy else ():
            mailbox.post(0, _Tag.REPLY, reply)
            busy = False
        match mailbox.take(0 if busy else _RELAY_SECONDS):
            case _, _Tag.JOB, job:
                child.send(0, job)
                busy = True
            case _, _Tag.STOP, _:
                child.interrupt()
            case _, _Tag.CLOSE, _:
                return
