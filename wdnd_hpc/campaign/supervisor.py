"""Runs a plan: dispatches its attempts, and decides what to do about each that comes back."""

import time
from collections import Counter
from collections.abc import Iterable
from contextlib import closing

from wdnd_hpc.campaign.dispatch.dispatcher import Dispatcher
from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.dispatch.transport import Died, Transport
from wdnd_hpc.campaign.plan.plan import Plan
from wdnd_hpc.campaign.progress import Progress
from wdnd_hpc.campaign.run.attempt import Attempt, Ending, Outcome
from wdnd_hpc.campaign.tasks import RunKey, Status

MOST_DEATHS = 3
"""A run is given up when this many workers in a row die without saving any progress."""
DISK_FULL = "a full disk"

_RETRY_SECONDS = 0.2
_CLAIMED_SECONDS = 1.0
_INDEX_SECONDS = 120.0


class Supervisor:
    """Deaths are counted here and nowhere else, so a kill that takes the sweep too is never one."""

    def __init__(self, plan: Plan, attempts: Iterable[Attempt], transport: Transport, stop: Stop) -> None:
        self._plan, self._inventory, self._stop = plan, plan.inventory, stop
        self._dispatcher = Dispatcher(transport, attempts, stop)
        self._deaths: Counter[RunKey] = Counter()
        self._has_waited = False
        self._progress = Progress(plan.counts.total, plan.counts.total - plan.counts.unfinished)
        self._indexed = time.monotonic()

    def run(self) -> None:
        """Keeps the plan's inventory up to date."""
        dispatcher = self._dispatcher
        with closing(self._progress) as progress:
            for attempt, reply in dispatcher.replies(lambda: progress.show(len(dispatcher.running))):
                before = self._unfinished(attempt.identity.key)
                self._handle(attempt, reply)
                progress.advance(before - self._unfinished(attempt.identity.key))
                self._index_now_and_then()
            for attempt in dispatcher.running.values():
                progress.say(f"{attempt.identity.key} did not stop in time. It keeps its last checkpoint.")
                self._update(attempt, None)
        self._inventory.update_index()

    def _index_now_and_then(self) -> None:
        if time.monotonic() > self._indexed + _INDEX_SECONDS:
            self._inventory.update_index()
            self._indexed = time.monotonic()

    def _unfinished(self, key: RunKey) -> int:
        return sum(task.status in (Status.PARTIAL, Status.WAITING) for task in self._plan.tasks_of(key))

    def _update(self, attempt: Attempt, outcome: Outcome | None) -> bool:
        """Note where a run stands, and say whether it has saved any progress."""
        key = attempt.identity.key
        before = self._inventory.runs.get(key)
        if outcome and outcome.entry:
            self._inventory.note(outcome.entry)
        else:
            self._inventory.read_run(attempt.folder.run_file(key))
        after = self._inventory.runs.get(key)
        return after is not None and (before is None or after.checkpoints_saved > before.checkpoints_saved)

    def _handle(self, attempt: Attempt, reply: Outcome | Died) -> None:
        if isinstance(reply, Died):
            self._interrupted(attempt, reply.how, self._update(attempt, None))
        elif reply.ending is Ending.CLAIMED:
            self._wait_for(attempt)
        elif reply.ending is Ending.PAUSED:
            self._interrupted(attempt, "a signal told it to stop", self._update(attempt, reply))
        else:
            self._update(attempt, reply)
            self._note_failure(reply)

    def _wait_for(self, attempt: Attempt) -> None:
        if not self._has_waited:
            self._has_waited = True
            self._progress.say("Another sweep has some of these runs. Any that it leaves will be run here.")
        self._dispatcher.postpone(attempt, _CLAIMED_SECONDS)

    def _interrupted(self, attempt: Attempt, how: str, has_progressed: bool) -> None:
        key = attempt.identity.key
        if self._stop:
            return
        self._deaths[key] = 1 if has_progressed else self._deaths[key] + 1
        if self._deaths[key] < MOST_DEATHS:
            self._progress.say(
                f"The worker on {key} ended ({how}). The run goes on from its last checkpoint."
            )
            self._dispatcher.postpone(attempt, _RETRY_SECONDS)
        else:
            self._note_failure(attempt.fail(f"Its worker died {MOST_DEATHS} times in a row ({how})."))

    def _note_failure(self, outcome: Outcome) -> None:
        if (failure := outcome.failure) is None:
            return
        if outcome.ending is Ending.DISK_FULL:
            self._progress.say(f"{failure.identity.key} could not be saved: {failure.reason}")
            self._stop.request(DISK_FULL)
        else:
            self._progress.say(f"{failure.identity.key} failed: {failure.reason}")
            self._inventory.failures[failure.identity.key] = failure
