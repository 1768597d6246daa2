"""Runs a plan: dispatches its jobs, and decides what to do about each that comes back."""

from collections import Counter
from contextlib import closing

from wdnd_hpc.campaign.dispatch.dispatcher import Dispatcher
from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.dispatch.transport import Died, Transport
from wdnd_hpc.campaign.job import Ending, Outcome, RunJob
from wdnd_hpc.campaign.plan import Plan
from wdnd_hpc.campaign.progress import Progress
from wdnd_hpc.campaign.tally import Tally
from wdnd_hpc.campaign.tasks import RunKey, Status

MOST_ATTEMPTS = 3
"""A run is given up when this many workers in a row die without saving any progress."""
DISK_FULL = "a full disk"

_RETRY_SECONDS = 0.2
_CLAIMED_SECONDS = 1.0


class Sweep:
    """Attempts are counted here and nowhere else, so a kill that takes the sweep too is never one."""

    def __init__(self, plan: Plan, jobs: list[RunJob], transport: Transport, stop: Stop) -> None:
        self._plan, self._survey, self._stop = plan, plan.survey, stop
        self._dispatcher = Dispatcher(transport, jobs, stop)
        self._attempts: Counter[RunKey] = Counter()
        self._has_waited = False
        tasks = plan.tasks()
        self._progress = Progress(len(tasks), len(tasks) - Tally(tasks).unfinished)

    def run(self) -> None:
        """Keeps the plan's survey up to date."""
        dispatcher = self._dispatcher
        with closing(self._progress) as progress:
            for job, reply in dispatcher.replies(lambda: progress.show(len(dispatcher.running))):
                before = self._unfinished(job.identity.key)
                self._handle(job, reply)
                progress.advance(before - self._unfinished(job.identity.key))
            for job in dispatcher.running.values():
                progress.say(f"{job.identity.key} did not stop in time. It keeps its last checkpoint.")
                self._update(job, None)

    def _unfinished(self, key: RunKey) -> int:
        return sum(task.status in (Status.PARTIAL, Status.WAITING) for task in self._plan.tasks_of(key))

    def _update(self, job: RunJob, outcome: Outcome | None) -> bool:
        """Note where a run stands, and say whether it has saved any progress."""
        key = job.identity.key
        before = self._survey.runs.get(key)
        if outcome and outcome.summary and outcome.summary.latest:
            self._survey.runs[key] = outcome.summary
        else:
            self._survey.read_run(job.folder.run_file(key))
        after = self._survey.runs.get(key)
        return after is not None and (before is None or after.checkpoints_saved > before.checkpoints_saved)

    def _handle(self, job: RunJob, reply: Outcome | Died) -> None:
        if isinstance(reply, Died):
            self._interrupted(job, reply.how, self._update(job, None))
        elif reply.ending is Ending.CLAIMED:
            self._wait_for(job)
        elif reply.ending is Ending.PAUSED:
            self._interrupted(job, "a signal told it to stop", self._update(job, reply))
        else:
            self._update(job, reply)
            self._note_failure(reply)

    def _wait_for(self, job: RunJob) -> None:
        if not self._has_waited:
            self._has_waited = True
            self._progress.say("Another sweep has some of these runs. Any that it leaves will be run here.")
        self._dispatcher.postpone(job, _CLAIMED_SECONDS)

    def _interrupted(self, job: RunJob, how: str, has_progressed: bool) -> None:
        key = job.identity.key
        if self._stop:
            return
        self._attempts[key] = 1 if has_progressed else self._attempts[key] + 1
        if self._attempts[key] < MOST_ATTEMPTS:
            self._progress.say(
                f"The worker on {key} ended ({how}). The run goes on from its last checkpoint."
            )
            self._dispatcher.postpone(job, _RETRY_SECONDS)
        else:
            self._note_failure(job.fail(f"Its worker died {MOST_ATTEMPTS} times in a row ({how})."))

    def _note_failure(self, outcome: Outcome) -> None:
        if (failure := outcome.failure) is None:
            return
        if outcome.ending is Ending.DISK_FULL:
            self._progress.say(f"{failure.identity.key} could not be saved: {failure.reason}")
            self._stop.request(DISK_FULL)
        else:
            self._progress.say(f"{failure.identity.key} failed: {failure.reason}")
            self._survey.failures[failure.identity.key] = failure
