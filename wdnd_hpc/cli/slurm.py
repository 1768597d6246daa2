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


def _memory(text: str) -> str:
    if not re.fullmatch(r"0*[1-9][0-9]*([KMGT]B?)?|none", text, re.IGNORECASE):
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 1500M or 2G, or none")
    return "" if text.lower() == "none" else text.upper()


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  wdnd-hpc slurm campaign.toml --cores 128 > job.sbatch && sbatch job.sbatch"
    add_campaign_file(parser)
    add = parser.add_argument
    add("--array", type=positive, metavar="N", help="a job array of N shards, in place of one MPI job")
    add("--cores", type=positive, metavar="N", help="MPI ranks (default: 64), or cores for each shard (8)")
    add("--time", type=_slurm_time, default="04:00:00", help="the job's time limit (default: %(default)s)")
    add("--mem-per-cpu", type=_memory, metavar="SIZE", help="such as 2G, or none (default: an estimate)")
    add("--generic", action="store_true", help="for no campaign in particular: name one when you submit it")


def run(arguments: argparse.Namespace) -> int:
    from wdnd_hpc.campaign.plan.settings import load_campaign
    from wdnd_hpc.campaign.slurm.job_script import MOST_SHARDS, job_script
    from wdnd_hpc.campaign.slurm.memory import WITHOUT_A_CAMPAIGN_MB, megabytes_per_core

    campaign = None if arguments.generic else load_campaign(arguments.campaign)
    if _UNDER_THREE_MINUTES.fullmatch(arguments.time):
        log.warning("The job stops to save two minutes before its time is up, so give it a longer --time.")
    if (shards := arguments.array) and shards > MOST_SHARDS:
        log.warning(
            f"Most clusters refuse an array of {shards}, so this one has {MOST_SHARDS} shards. "
            f"Where MaxArraySize allows it: WDND_SHARDS={shards} sbatch --array=0-{shards - 1} THIS_SCRIPT"
        )
        shards = MOST_SHARDS
    if (memory := arguments.mem_per_cpu) is None:
        memory = f"{megabytes_per_core(campaign, shards or 1) if campaign else WITHOUT_A_CAMPAIGN_MB}M"
    print(job_script(campaign, shards, arguments.cores, arguments.time, memory), end="")
    return ExitStatus.DONE
