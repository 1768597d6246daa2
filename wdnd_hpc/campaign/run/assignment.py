"""What a worker is told of a run."""

from dataclasses import dataclass
from pathlib import Path

from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.store.records import Identity, InstanceRecord
from wdnd_hpc.campaign.tasks import Limit
from wdnd_hpc.search.algorithms import Algorithm


@dataclass(frozen=True)
class Assignment:
    """One run, and the limits that it is to reach."""

    folder: ResultsFolder
    identity: Identity
    instance: InstanceRecord
    algorithm: Algorithm | None
    """None for a lower bound."""
    limits: list[Limit]
    checkpoint_every: float
    module_folders: tuple[Path, ...]
    may_start_over: bool
    """Whether to discard a state that this version of the code cannot go on from."""
