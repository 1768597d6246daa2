"""Run a campaign, or whatever is left of it."""

import argparse
import logging
import re
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from wdnd_hpc.cli.campaign_flags import (
    add_campaign_file,
    add_campaign_keys,
    campaign_keys,
    duration,
    positive,
)
from wdnd_hpc.cli.exit_status import ExitStatus
from wdnd_hpc.text.messages import count_of

if TYPE_CHECKING:
    from wdnd_hpc.campaign.dispatch.stop import Stop
    from wdnd_hpc.campaign.dispatch.transport import Transport
    from wdnd_hpc.campaign.plan.plan import Plan
    from wdnd_hpc.campaign.results.task_counts import TaskCounts
    from wdnd_hpc.campaign.slurm.job_file import JobFile

log = logging.getLogger(__name__)


def _shard(text: str) -> tuple[int, int]:
    if (match := re.fullmatch(r"(\d{1,9})/(\d{1,9})", text)) and int(match[1]) < int(match[2]):
        return int(match[1]), int(match[2])
    raise argparse.ArgumentTypeError(f"{text!r} is not I/N with I from 0 to N - 1, such as 0/4")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "examples:\n"
        "  wdnd-hpc sweep --instances town.inp --algorithms ils ils+ --seeds 5 --time-limits 10 60\n"
        "  mpirun -n 64 wdnd-hpc sweep campaign.toml"
    )
    add_campaign_file(parser)
    add = parser.add_argument
    add("--jobs", type=positive, metavar="N", help="local workers, without a launcher (default: one a core)")
    add("--shard", type=_shard, default=(0, 1), metavar="I/N", help="run only part I of N, from 0")
    add("--wall-time", type=duration, metavar="TIME", help="save and stop within this: seconds or HH:MM:SS")
    add("--retry-failed", action="store_true", help="try the failed tasks again")
    add("--dry-run", action="store_true", help="read the instances, print the plan, and write nothing")
    add("--job-file", type=Path, metavar="FILE", help="for the scripts that `slurm` prints")
    add_campaign_keys(parser)


def run(arguments: argparse.Namespace) -> int:
    from wdnd_hpc.campaign.dispatch.launcher import open_transport
    from wdnd_hpc.campaign.dispatch.stop import Stop
    from wdnd_hpc.campaign.slurm.job_file import JobFile

    stop = Stop()
    with stop.listening(_ahead_of(arguments.wall_time)), open_transport(arguments.jobs, stop) as transport:
        if transport is None:  # rank 0 speaks for all
            return ExitStatus.DONE
        with (job := JobFile(arguments.job_file)).attended():
            try:
                status = _lead(arguments, transport, stop, job)
            except KeyboardInterrupt:
                status = _stopped(stop)
            if status == ExitStatus.STOPPED:
                job.say("stopped")
        return status


def _ahead_of(wall_time: float | None) -> float | None:
    """When to begin stopping: 5% early, but from 2 to 60 seconds, and not before half-time."""
    if wall_time is None:
        return None
    return max(wall_time - min(max(wall_time / 20, 2), 60), wall_time / 2)


def _abandon() -> NoReturn:
    raise KeyboardInterrupt


def _lead(arguments: argparse.Namespace, transport: "Transport", stop: "Stop", job: "JobFile") -> ExitStatus:
    from wdnd_hpc.campaign.plan.plan import Plan, Shard
    from wdnd_hpc.campaign.plan.settings import load_campaign
    from wdnd_hpc.campaign.supervisor import Supervisor

    with stop.reacting(_abandon):  # planning has nothing to save
        campaign = load_campaign(arguments.campaign, campaign_keys(arguments))
        plan = Plan(campaign, Shard(*arguments.shard), arguments.retry_failed)
        counts = plan.counts
        lines = [f"Plan for {campaign.folder.root}: {counts.headline()} {counts.time_left()}"]
        lines += [f"Damaged: {path}" for path in plan.inventory.damaged]
        if arguments.dry_run:
            print(*lines, *counts.faults(), sep="\n")
            return ExitStatus.FAILED if plan.unreadable else ExitStatus.DONE
        log.info("\n".join(lines))
        attempts = plan.begin()
    if runs := len(counts.work_left):
        log.info(f"Running {count_of(runs, 'run')} on {count_of(min(transport.size, runs), 'worker')}.")
        job.say(f"work {plan.work_stored()}")
        Supervisor(plan, attempts, transport, stop).run()
        job.say(f"work {plan.work_stored()}")
        counts = plan.count()
    return _conclude(plan, counts, stop)


def _conclude(plan: "Plan", counts: "TaskCounts", stop: "Stop") -> ExitStatus:
    from wdnd_hpc.campaign.supervisor import DISK_FULL

    log.info("\n".join([counts.headline(), *counts.faults()]))
    if stop.cause == DISK_FULL:
        log.error(
            "The disk is full. Each run keeps its last checkpoint: make room, then run this command again."
        )
        return ExitStatus.FAILED
    if counts.unfinished:
        return _stopped(stop)
    failed = plan.failed_runs()
    if raised := next((key for key in failed if plan.inventory.failures[key].traceback), None):
        log.info(f"The details are beside the run files, as in {plan.campaign.folder.failure_record(raised)}")
    if failed:
        log.info("To try the failed tasks again, add --retry-failed.")
    log.info(f"For the results, run: wdnd-hpc export {shlex.quote(str(plan.campaign.folder.root))}")
    return ExitStatus.FAILED if counts.has_faults else ExitStatus.DONE


def _stopped(stop: "Stop") -> ExitStatus:
    log.info(f"Stopped by {stop.cause}, with the work so far saved. Run the same command again to go on.")
    return ExitStatus.STOPPED
