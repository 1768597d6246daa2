"""Takes an instance's lower bound from its checkpoint to its limit, saving as it goes."""

import math
from collections.abc import Callable

import numpy as np

from wdnd_hpc.bound.run import BoundRun
from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.run.assignment import Assignment
from wdnd_hpc.campaign.run.checkpointing import can_resume, leave_if_compiling, note_saving, until_checkpoint
from wdnd_hpc.campaign.store.problems import stored_problem
from wdnd_hpc.campaign.store.run_file import Checkpoint, Figures, StoredRun, encode_run
from wdnd_hpc.search.budget import Budget


def _figures(run: BoundRun) -> Figures:
    """The bound stands in the place of a cost, and is never `feasible`."""
    clock, slices = run.clock, run.slices
    return Figures(
        run.lower_bound, False, math.nan, math.nan, slices, 0, 0, 0,
        clock.cpu_seconds, clock.wall_seconds, run.reason or "",
    )  # fmt: skip


def finish_bound(asked: Assignment, stored: StoredRun, write: Callable[[bytes], None], stop: Stop) -> bool:
    """Reach the limit (True), or save and return on a request to stop (False).

    A limit that has been passed is met by the bound in hand, which is at least as high.
    """
    (limit,), summary = asked.limits, stored.summary
    run, version = BoundRun(stored_problem(asked.folder, asked.instance)), f"bound {BoundRun.state_version}"
    if (checkpoint := stored.checkpoints.get("state")) and can_resume(asked, checkpoint, version):
        run.restore(checkpoint.state)
    with stop.reacting(leave_if_compiling):
        while limit not in summary.results and not stop:
            has_ended = run.advance(Budget(*limit), until_checkpoint(asked, stop))
            summary.latest, summary.trace = _figures(run), np.array(run.trace, dtype=float).reshape(-1, 3)
            if has_ended:
                summary.results[limit], stored.designs[limit] = summary.latest, None
            stored.checkpoints["state"] = Checkpoint(run.save(), version)
            note_saving(summary)
            write(encode_run(stored, pipe_count=1))
    return limit in summary.results
