"""Workers behind MPI ranks.

Launchers abort every rank when one dies. So a rank does not call errands itself: it relays them to a worker
process of its own, and outlives a crash to report it. Blocking sends and receives spin a core, so
every wait looks and sleeps.
"""

import time
import traceback
from collections import deque
from collections.abc import Sequence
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
    ERRAND = 1
    REPLY = 2
    STOP = 3
    CLOSE = 4


class _Mailbox:
    def __init__(self, communicator: MPI.Comm) -> None:
        self._communicator = communicator
        self._sending: deque[MPI.Request] = deque()
        self._arriving: tuple[int, int, MPI.Request] | None = None
        self._last_message = time.monotonic()

    def post(self, rank: int, tag: _Tag, content: Any = None) -> None:
        self._sending.append(self._communicator.isend(content, dest=rank, tag=tag))
        self._last_message = time.monotonic()

    def take(self, timeout: float) -> tuple[int, int, Any] | None:
        """The sender, tag and content of the next message."""
        deadline = time.monotonic() + timeout
        # A look that finds nothing is what makes the library read the network, hence the second.
        while (message := self._look() or self._look()) is None:
            if time.monotonic() >= deadline:
                return None
            self._nap()
        self._last_message = time.monotonic()
        return message

    def flush(self) -> None:
        while not self._has_sent_all():
            self._nap()

    def _has_sent_all(self) -> bool:
        while self._sending and self._sending[0].Test():
            self._sending.popleft()
        return not self._sending

    def _look(self) -> tuple[int, int, Any] | None:
        if self._arriving is None:
            status = MPI.Status()
            if (found := self._communicator.improbe(status=status)) is None:
                return None
            self._arriving = status.source, status.tag, found.irecv()
        sender, tag, request = self._arriving
        has_arrived, content = request.test()
        if not has_arrived:
            return None
        self._arriving = None
        self._has_sent_all()
        return sender, tag, content

    def _nap(self) -> None:
        """The longer the silence, the longer the nap."""
        silence = time.monotonic() - self._last_message
        time.sleep(min(max(silence / 4, _SHORTEST_NAP), _LONGEST_NAP))


class MpiTransport:
    """Rank 0's side. Worker `n` is behind rank `n + 1`."""

    def __init__(self, communicator: MPI.Comm, stop: Stop) -> None:
        self.size = communicator.size - 1
        self._mailbox, self._stop = _Mailbox(communicator), stop

    def send(self, worker: int, errand: bytes) -> None:
        self._mailbox.post(worker + 1, _Tag.ERRAND, errand)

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
        # MPI may end only when every message is taken, late replies included.
        left = 0
        while left < self.size:
            if message := self._mailbox.take(_RELAY_SECONDS):
                left += message[1] == _Tag.CLOSE
        self._mailbox.flush()


def relay(communicator: MPI.Comm, stop: Stop, modules: Sequence[str] = ()) -> None:
    """The life of every rank but 0."""
    mailbox = _Mailbox(communicator)
    try:
        with closing(LocalTransport(1, modules)) as child:
            _relay(mailbox, child, stop)
        mailbox.post(0, _Tag.CLOSE)
        mailbox.flush()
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
            case _, _Tag.ERRAND, errand:
                child.send(0, errand)
                busy = True
            case _, _Tag.STOP, _:
                child.interrupt()
            case _, _Tag.CLOSE, _:
                return
