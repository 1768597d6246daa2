"""Print a SLURM job script that runs a campaign to its end."""

import argparse
import logging
import re

from wdnd_hpc.cli.campaign_flags import add_campaign_file, positive
from wdnd_hpc.cli.exit_status import ExitStatus

log = logging.getLogger(__name__)

_UNDER_THREE_MINUTES = re.compile(r"0*[12]|(0+:)?0*[012]:[0-9]+")
"""As minutes, MM:SS or 00:MM:SS."""


def _slurm_time(text: str) -> str:
    if not re.fullmatch(r"([0-9]+-)?[0-9]+(:[0-9]+){0,2}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a time as sbatch takes it, such as 04:00:00")
    return text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  wdnd-hpc slurm campaign.toml --cores 128 > job.sbatch && sbatch job.sbatch"
    add_campaign_file(parser)
    add = parser.add_argument
    add("--array", type=positive, metavar="N", help="a job array of N shards, in place of one MPI job")
    add("--cores", type=positive, metavar="N", help="MPI ranks (default: 64), or cores for each shard (8)")
    add("--time", type=_slurm_time, default="04:00:00", help="the job's time limit (default: %(default)s)")
    add("--generic", action="store_true", help="for no campaign in particular: name one when you submit it")


def run(arguments: argparse.Namespace) -> int:
    from wdnd_hpc.campaign.plan.settings import load_campaign
    from wdnd_hpc.campaign.slurm.job_script import job_script

    campaign = None if arguments.generic else load_campaign(arguments.campaign)
    if _UNDER_THREE_MINUTES.fullmatch(arguments.time):
        log.warning("The job stops to save two minutes before its time is up, so give it a longer --time.")
    print(job_script(campaign, arguments.array, arguments.cores, arguments.time), end="")
    return ExitStatus.DONE
