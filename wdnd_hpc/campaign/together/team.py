"""Choosing how the workers cooperate."""

import logging
from dataclasses import replace
from pathlib import Path

from wdnd_hpc.campaign.together.by_districts import ByDistricts
from wdnd_hpc.campaign.together.checkpoint import CheckpointFile
from wdnd_hpc.campaign.together.crew import Crew
from wdnd_hpc.campaign.together.islands import Islands
from wdnd_hpc.campaign.together.resumable import Resumable
from wdnd_hpc.model import Problem
from wdnd_hpc.search.algorithms import Algorithm
from wdnd_hpc.search.districts import Districts, has_districts
from wdnd_hpc.search.run import Run
from wdnd_hpc.text.messages import count_of

log = logging.getLogger(__name__)

FEWEST_PIPES = 4000
"""For sharing out districts."""
_METHODS = {method.__name__: method for method in (Resumable, ByDistricts, Islands)}


def _method(problem: Problem, algorithm: Algorithm, engine: str, workers: int) -> type[Resumable]:
    if workers == 1:
        return Resumable
    is_large = algorithm.base == "anneal" and len(problem.sized) >= FEWEST_PIPES
    return ByDistricts if is_large and has_districts(problem, engine) else Islands


def open_team(
    crew: Crew, checkpoint: Path | None, problem: Problem, algorithm: Algorithm, seed: int, engine: str
) -> Run:
    """A saved solve goes on by the method that it began with."""
    file = CheckpointFile(checkpoint, problem, algorithm.name, engine, seed)
    saved = file.read()
    method = _METHODS[saved.method] if saved else _method(problem, algorithm, engine, crew.size)
    workers = count_of(crew.size, "worker")
    if method is ByDistricts:
        algorithm = replace(algorithm, base=f"{Districts.__module__}:{Districts.__name__}")
        log.info(f"The districts are shared out among {workers}.")
    elif method is Islands:
        log.info(f"{len(saved.searches) if saved else crew.size} searches run on {workers}.")
    elif crew.size > 1:
        log.warning(f"{checkpoint} holds a single search, so it goes on with one worker.")
    run = method(problem, algorithm, seed, engine, crew, file)
    try:
        if saved:
            run.resume(saved.searches)
    except BaseException:
        run.close()
        raise
    return run
