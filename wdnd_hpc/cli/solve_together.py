"""The flags and processes by which `solve` uses several workers, or a checkpoint."""

import argparse
import logging
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from wdnd_hpc.cli.campaign_flags import positive
from wdnd_hpc.cli.exit_status import ExitStatus
from wdnd_hpc.errors import InputError

if TYPE_CHECKING:
    from wdnd_hpc.search.run import Run

log = logging.getLogger(__name__)

WORKERS_MODULES = ("wdnd_hpc.campaign.together.team",)

Solve: TypeAlias = Callable[[argparse.Namespace, "Callable[..., Run] | None", Callable[[], bool] | None], int]
"""The command itself, given what a team calls in place of `Run`, and how to ask it whether to stop."""


def add_team_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("large solves, also under mpirun").add_argument
    add("--jobs", type=positive, metavar="N", help="workers on one design, each with the limits (default: 1)")
    add("--checkpoint", type=Path, metavar="FILE", help="save the search here, and go on from it")


def _refuse_bad_checkpoint(arguments: argparse.Namespace) -> None:
    path = Path(os.path.realpath(arguments.checkpoint))
    if (path.exists() and not path.is_file()) or not os.access(path.parent, os.W_OK) or path.parent.is_file():
        raise InputError(f"--checkpoint {arguments.checkpoint} cannot be written. Name a file in a folder.")
    for flag, other in vars(arguments).items():
        if flag != "checkpoint" and isinstance(other, Path) and Path(os.path.realpath(other)) == path:
            raise InputError(f"--checkpoint {arguments.checkpoint} is named for something else too.")


def with_team(arguments: argparse.Namespace, solve: Solve) -> int:
    wants_team = (arguments.jobs or 1) > 1 or arguments.checkpoint
    if os.name != "posix":
        if wants_team:
            raise InputError("--jobs and --checkpoint need Linux or another POSIX system.")
        return solve(arguments, None, None)
    from wdnd_hpc.campaign.dispatch.launcher import ranks_at_one_task, transport_on
    from wdnd_hpc.campaign.dispatch.stop import Stop

    ranks = None if arguments.jobs == 1 else ranks_at_one_task((vars(arguments), Path.cwd()))
    if ranks is None and not wants_team:
        return solve(arguments, None, None)
    stop, jobs = Stop(), arguments.jobs or 1
    modules = WORKERS_MODULES if ranks is not None or jobs > 1 else ()
    with stop.listening(), transport_on(ranks, jobs, stop, modules) as transport:
        if transport is None:  # rank 0 speaks for all
            return ExitStatus.DONE
        from wdnd_hpc.campaign.together.crew import Crew
        from wdnd_hpc.campaign.together.team import open_team

        if arguments.checkpoint:
            _refuse_bad_checkpoint(arguments)
        team = partial(open_team, Crew(transport, stop), arguments.checkpoint)
        status = solve(arguments, team, partial(bool, stop))
    if not stop and status != ExitStatus.STOPPED:
        return status
    if arguments.checkpoint:
        log.info("The search is saved. Run the same command again to go on.")
    return ExitStatus.STOPPED
