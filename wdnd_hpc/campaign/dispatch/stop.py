"""Requests to stop: signals, Ctrl-C and a deadline."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

STOP_SIGNALS = (signal.SIGUSR1, signal.SIGTERM, signal.SIGINT)

_CAUSES = {signal.SIGINT: "Ctrl-C", signal.SIGALRM: "the wall time"}


class Stop:
    """Notes a request to stop, for the work to look at when it can."""

    def __init__(self) -> None:
        self.cause = ""
        self._reaction: Callable[[], None] = lambda: None

    def __bool__(self) -> bool:
        return bool(self.cause)

    def request(self, cause: str) -> None:
        self.cause = self.cause or cause

    def _handle(self, number: int, _: FrameType | None) -> None:
        received = signal.Signals(number)
        self.request(_CAUSES.get(received, received.name))
        self._reaction()

    @contextmanager
    def listening(self, seconds: float | None = None) -> Iterator[None]:
        """Take the stop signals as requests, and make one after `seconds`."""
        numbers = [*STOP_SIGNALS, signal.SIGALRM] if seconds else STOP_SIGNALS
        before = {number: signal.signal(number, self._handle) for number in numbers}
        signal.pthread_sigmask(signal.SIG_UNBLOCK, numbers)
        if seconds:
            signal.setitimer(signal.ITIMER_REAL, seconds)
        try:
            yield
        finally:
            if seconds:
                signal.setitimer(signal.ITIMER_REAL, 0)
            for number, handler in before.items():
                signal.signal(number, handler)

    @contextmanager
    def reacting(self, reaction: Callable[[], None]) -> Iterator[None]:
        """Call `reaction` the moment that a signal comes, for work that cannot look."""
        before, self._reaction = self._reaction, reaction
        try:
            yield
        finally:
            self._reaction = before
