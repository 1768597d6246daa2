"""The workers of one solve."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from wdnd_hpc.campaign.dispatch.dispatcher import Dispatcher, Errand
from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.dispatch.transport import Died, Transport
from wdnd_hpc.errors import InputError

log = logging.getLogger(__name__)

MOST_DEATHS = 3


@dataclass(frozen=True)
class Crew:
    transport: Transport
    stop: Stop

    @property
    def size(self) -> int:
        return self.transport.size

    def replies(
        self, errands: Iterable[Errand], should_stop: Callable[[], bool]
    ) -> Iterator[tuple[Errand, Any]]:
        """Each errand with its answer, until a stop. That of a worker that dies goes to another."""
        dispatcher, deaths = Dispatcher(self.transport, errands, self.stop), Counter[int]()

        def look() -> None:
            if not self.stop and should_stop():
                self.stop.request("the user")

        for errand, reply in dispatcher.replies(look):
            if not isinstance(reply, Died):
                yield errand, reply
                continue
            look()
            deaths[id(errand)] += 1
            if not self.stop:
                if deaths[id(errand)] == MOST_DEATHS:
                    raise InputError(f"A worker died {MOST_DEATHS} times at the same work ({reply.how}).")
                log.warning("A worker ended (%s). Its work is done again.", reply.how)
                dispatcher.postpone(errand, 0)
