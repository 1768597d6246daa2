"""Takes a run from its checkpoint to its limits, saving as it goes."""

import itertools
import logging
import math
import time
from collections.abc import Callable
from functools import lru_cache

from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.dispatch.worker import leave
from wdnd_hpc.campaign.run.assignment import Assignment
from wdnd_hpc.campaign.run.provenance import this_environment
from wdnd_hpc.campaign.store.problems import stored_problem
from wdnd_hpc.campaign.store.run_file import RULES, Checkpoint, Figures, StoredRun, encode_run
from wdnd_hpc.campaign.tasks import Limit
from wdnd_hpc.compiled.kernel import compilation
from wdnd_hpc.errors import InputError
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.result import Result
from wdnd_hpc.search.run import Run

log = logging.getLogger(__name__)

_problem = lru_cache(maxsize=1)(stored_problem)


def _state_version(run: Run) -> str:
    parts = {"runner": run, "engine": run.engine, "search": run.search}
    return ", ".join(f"{name} {getattr(part, 'state_version', 1)}" for name, part in parts.items())


def _nearest(limits: list[Limit]) -> Budget:
    return Budget(
        min((limit.time_limit for limit in limits if limit.time_limit), default=None),
        min((limit.max_tests for limit in limits if limit.max_tests), default=None),
    )


def _figures(result: Result) -> Figures:
    figures = Figures(*(getattr(result, name) for name in Figures._fields if name != "rules"))
    return figures._replace(cost=math.nan if result.cost is None else result.cost, reason=result.reason or "")


def _leave_if_compiling() -> None:
    if compilation.active:  # it would be seconds before the run could save, and it has hardly begun
        leave()


class CheckpointedRun:
    def __init__(
        self, assignment: Assignment, stored: StoredRun, write: Callable[[bytes], None], stop: Stop
    ) -> None:
        self._assignment, self._stored, self._write, self._stop = assignment, stored, write, stop

    def finish(self) -> bool:
        """Reach every limit (True), or save and return on a request to stop (False).

        Limits that the run passed before they were asked for are made up by a replay from the start, which
        has a checkpoint of its own and leaves the furthest state for longer limits.
        """
        latest = self._stored.summary.latest
        if latest and self._drop_unsafe_checkpoints(latest):
            latest = None
        pending = self._pending(self._assignment.limits)
        passed = [each for each in pending if latest and each.is_reached(latest.cpu_seconds, latest.tested)]
        ahead = [each for each in pending if each not in passed]
        return self._reach(passed, "replay") and self._reach(ahead, "state")

    def _drop_unsafe_checkpoints(self, latest: Figures) -> bool:
        """A search never gives up its best design, even one that only laxer rules let pass."""
        asked = self._assignment
        if latest.rules >= RULES or not _problem(asked.folder, asked.instance).network.extras:
            return False
        self._stored.checkpoints.clear()
        log.warning(
            "%s was saved under older rules for tanks, pumps and valves. "
            "Its search starts over, and its stored results are kept.",
            asked.identity.key,
        )
        return True

    def _pending(self, limits: list[Limit]) -> list[Limit]:
        return [limit for limit in limits if limit not in self._stored.summary.results]

    def _reach(self, limits: list[Limit], slot: str) -> bool:
        if not limits:
            return True
        with self._resume(limits, slot) as run, self._stop.reacting(_leave_if_compiling):
            while (limits := self._pending(limits)) and not self._stop:
                run.advance(_nearest(limits), self._until_checkpoint())
                self._save(run, limits, slot)
        return not limits

    def _new_run(self) -> Run:
        asked, identity = self._assignment, self._assignment.identity
        return Run(_problem(asked.folder, asked.instance), asked.algorithm, identity.seed, identity.engine)

    def _resume(self, limits: list[Limit], slot: str) -> Run:
        run = self._new_run()
        try:
            if (checkpoint := self._stored.checkpoints.get(slot)) and self._can_resume(run, checkpoint):
                run.restore(checkpoint.state)
        except BaseException:
            run.close()
            raise
        if any(limit.is_reached(run.clock.cpu_seconds, run.tested) for limit in limits):
            run.close()  # a replay that was interrupted, and has itself passed a newer limit
            return self._new_run()
        return run

    def _can_resume(self, run: Run, checkpoint: Checkpoint) -> bool:
        version = _state_version(run)
        if checkpoint.version != version and not self._assignment.may_start_over:
            raise InputError(
                f"Its state was saved by another version of the code ({checkpoint.version}; now {version}). "
                "Go on with that version, or start the run over with --retry-failed, which keeps its results."
            )
        return checkpoint.version == version

    def _until_checkpoint(self) -> Callable[[], bool]:
        due, slices = time.monotonic() + self._assignment.checkpoint_every, itertools.count()
        # However short the interval, one slice is done between checkpoints.
        return lambda: next(slices) > 0 and (bool(self._stop) or time.monotonic() >= due)

    def _save(self, run: Run, limits: list[Limit], slot: str) -> None:
        stored, summary = self._stored, self._stored.summary
        result = run.result()
        figures = _figures(result)
        for limit in limits:
            if run.gave_up or limit.is_reached(figures.cpu_seconds, figures.tested):
                summary.results[limit], stored.designs[limit] = figures, result.design
        state = run.save()
        stored.checkpoints[slot] = Checkpoint(state, _state_version(run))
        if slot == "state":
            summary.latest, summary.trace, stored.best = figures, state["trace"], result.design
        elif not self._pending(limits):
            del stored.checkpoints[slot]
        if this_environment() not in summary.provenance:
            summary.provenance.append(this_environment())
        summary.checkpoints_saved += 1
        self._write(encode_run(stored, len(run.problem.sized)))
