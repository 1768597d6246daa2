"""Workers that are child processes."""

import os
import selectors
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing import Pipe

from wdnd_hpc.campaign.dispatch import worker
from wdnd_hpc.campaign.dispatch.stop import STOP_SIGNALS
from wdnd_hpc.campaign.dispatch.transport import Died, Reply

_STANDARD_ERROR = 2


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Process:
    def __init__(self, modules: Sequence[str] = ()) -> None:
        self.connection, theirs = Pipe()
        lifeline, self._lifeline = os.pipe()
        descriptors = (theirs.fileno(), lifeline)
        # The child inherits the mask, so no signal reaches it before its handlers are in place.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        try:
            self.child = subprocess.Popen(
                [sys.executable, "-P", "-m", worker.__name__, *map(str, descriptors), *modules],
                pass_fds=descriptors,
                stdin=subprocess.DEVNULL,
                stdout=_STANDARD_ERROR,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            theirs.close()
            os.close(lifeline)

    def end(self) -> Died:
        with suppress(subprocess.TimeoutExpired):  # it may have closed its end on its way out
            self.child.wait(1 if self.connection.poll() else 0)
        self.child.kill()
        status = self.child.wait()
        self.connection.close()
        os.close(self._lifeline)
        if status == worker.STOPPED_STATUS:
            return Died("a signal told it to stop")
        return Died(
            f"exit status {status}" if status >= 0 else f"signal {-status}: {signal.strsignal(-status)}"
        )


class LocalTransport:
    """Starts each worker when it is first needed, and again when it has died.

    Given `modules`, all start at once and import them, while the caller gets the first errands ready.
    """

    def __init__(self, size: int, modules: Sequence[str] = ()) -> None:
        self.size = size
        self._processes = {number: _Process(modules) for number in range(size) if modules}
        self._busy = selectors.DefaultSelector()

    def send(self, worker: int, errand: bytes) -> None:
        if worker in self._processes and self._processes[worker].child.poll() is not None:
            self._processes.pop(worker).end()
        if worker not in self._processes:
            self._processes[worker] = _Process()
        connection = self._processes[worker].connection
        self._busy.register(connection, selectors.EVENT_READ, worker)
        with suppress(ConnectionError):  # `receive` reports the death
            connection.send_bytes(errand)

    def receive(self, timeout: float) -> list[tuple[int, Reply]]:
        ready = [key.data for key, _ in self._busy.select(timeout)]
        if not ready:  # a process that an errand forked can keep a dead worker's end open
            busy = [key.data for key in self._busy.get_map().values()]
            ready = [worker for worker in busy if self._processes[worker].child.poll() is not None]
        return [(worker, self._reply(worker)) for worker in ready]

    def _reply(self, worker: int) -> Reply:
        connection = self._processes[worker].connection
        self._busy.unregister(connection)
        with suppress(EOFError, OSError):
            if connection.poll():
                return connection.recv_bytes()
        return self._processes.pop(worker).end()

    def interrupt(self) -> None:
        for key in self._busy.get_map().values():
            self._processes[key.data].child.send_signal(signal.SIGUSR1)

    def close(self) -> None:
        for process in self._processes.values():
            process.child.kill()
        while self._processes:
            self._processes.popitem()[1].end()
        self._busy.close()
