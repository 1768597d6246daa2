"""SLURM job scripts. Those in the repository's slurm/ folder are these, for no campaign in particular."""

import shlex
import sys
from importlib.resources import files
from pathlib import Path

from jinja2 import StrictUndefined, Template

from wdnd_hpc.campaign.plan.settings import Campaign

MPI_RANKS = 64
ARRAY_CORES = 8
MOST_SHARDS = 1000
"""SLURM refuses a higher index, unless the cluster has raised its MaxArraySize."""


def job_script(
    campaign: Campaign | None, shards: int | None, cores: int | None, time: str, memory: str
) -> str:
    """An array of `shards` jobs with `cores` each or, without `shards`, an MPI job of `cores` ranks.

    `memory` is for each core, as sbatch takes it. If it is empty, none is asked for.
    """
    command, folder = ["wdnd-hpc", "sweep"], ""
    if campaign:
        command = [sys.executable, "-P", "-m", "wdnd_hpc", "sweep"]
        command += [str(campaign.file.absolute())] if campaign.file else []
        folder = shlex.quote(str(Path.cwd()))
    source = files(__package__).joinpath("job_script.sbatch.jinja").read_text(encoding="utf-8")
    template = Template(source, trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined)
    cores = cores or (ARRAY_CORES if shards else MPI_RANKS)
    return template.render(
        command=shlex.join(command), folder=folder, shards=shards, cores=cores, time=time, memory=memory
    )
