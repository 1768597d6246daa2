"""Sizing and checking one network from Python."""

import logging
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.hydraulics.choice import choose_engine
from wdnd_hpc.hydraulics.verdict import Verdict, judge
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.read.design import read_design, sizes_by_id
from wdnd_hpc.read.problem import PathLike, load_problem
from wdnd_hpc.search.algorithms import DEFAULT_ALGORITHM, find_algorithm
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.result import Result
from wdnd_hpc.search.run import Run
from wdnd_hpc.text.messages import count_of
from wdnd_hpc.write.atomic import write_atomically
from wdnd_hpc.write.sized_inp import sized_inp

if TYPE_CHECKING:
    from wntr.network import WaterNetworkModel

log = logging.getLogger(__name__)

DEFAULT_TIME_LIMIT = 10.0


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Where a search stands."""

    share_done: float
    """Of whichever limit is nearer, from 0 to 1."""
    cpu_seconds: float
    tested: int
    cost: float | None
    """Of the best design so far."""


def solve(
    problem: "Problem | PathLike | WaterNetworkModel",
    *,
    algorithm: str = DEFAULT_ALGORITHM,
    engine: str = "auto",
    time_limit: float | None = None,
    max_tests: int | None = None,
    seed: int = 1,
    on_progress: Callable[[Progress], bool | None] | None = None,
) -> Result:
    """Search for the cheapest design that holds. Where none is found, `Result.reason` says why.

    Args:
        problem: From `load_problem`, or whatever that takes.
        algorithm: A built-in name, or "package.module:Class".
        engine: "auto", "native" or "epanet". EPANET confirms the result in any case.
        time_limit: CPU seconds; 10 unless `max_tests` is given.
        max_tests: A limit on the designs tested. With it alone, a seed always gives the same result.
        seed: Of the random numbers.
        on_progress: Called every few milliseconds. If it returns true, the search ends with its best so far.

    Raises:
        InputError: A file or value cannot be used.
    """
    budget, chosen = _budget(time_limit, max_tests), find_algorithm(algorithm)
    seed = _whole("The seed", seed, least=0)
    problem = _as_problem(problem)
    engine, reason = choose_engine(engine, problem)
    pipes = count_of(len(problem.sized), "pipe")
    log.info(f"Sizing {pipes} with {chosen.name} on the {engine} engine ({reason}).")
    with Run(problem, chosen, seed, engine) as run:
        run.advance(budget, lambda: bool(on_progress and on_progress(_progress(run, budget))))
        return run.result()


def check(
    problem: "Problem | PathLike | WaterNetworkModel",
    design: Result | Mapping[str, float] | PathLike | None = None,
) -> Verdict:
    """Judge a design with EPANET, in every period.

    Args:
        problem: From `load_problem`, or whatever that takes.
        design: A result of `solve`, diameters in millimetres by pipe ID, or a CSV file of them. Pipes that it
            leaves out, and all of them by default, have the diameters in the network file.

    Raises:
        InputError: A file or value cannot be used.
    """
    problem = _as_problem(problem)
    if design is None:
        return judge(problem, Sizes.in_file(problem))
    if isinstance(design, Result):
        return judge(problem, Sizes.of_design(problem, _design_of(design, problem)))
    if isinstance(design, Mapping):
        return judge(problem, sizes_by_id(problem, {str(pipe): size for pipe, size in design.items()}))
    return judge(problem, read_design(Path(design), problem))


def write_inp(problem: Problem, result: Result, path: PathLike) -> None:
    """Write the problem's network file to `path`, with the result's diameters and roughness."""
    write_atomically(Path(path), sized_inp(problem, _design_of(result, problem)))


def _as_problem(source: "Problem | PathLike | WaterNetworkModel") -> Problem:
    return source if isinstance(source, Problem) else load_problem(source)


def _design_of(result: Result, problem: Problem) -> Design:
    if result.design is None:
        raise InputError(f"The result holds no design. {result.reason}")
    pipes = [problem.network.link_ids[link] for link in problem.sized]
    types_mm = problem.catalogue.diameter.take(result.design, mode="clip") * 1000
    if pipes != list(result.diameters_mm) or not np.allclose(types_mm, list(result.diameters_mm.values())):
        raise InputError("The result is of a problem with other pipes or another catalogue.")
    return result.design


def _budget(time_limit: float | None, max_tests: int | None) -> Budget:
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"The time limit must be a number of seconds above zero, not {time_limit:g}.")
    if max_tests is None:
        return Budget(time_limit or DEFAULT_TIME_LIMIT)
    return Budget(time_limit, _whole("The limit on tests", max_tests, least=1))


def _whole(what: str, number: float, least: int) -> int:
    """A plain integer, from the likes of 1e5 and NumPy's too."""
    if not least <= number < 2**63 or number != int(number):
        raise InputError(f"{what} must be a whole number from {least} to 2^63 - 1, not {number}.")
    return int(number)


def _progress(run: Run, budget: Budget) -> Progress:
    seconds = run.clock.cpu_seconds
    share = max(seconds / (budget.time_limit or math.inf), run.tested / (budget.max_tests or math.inf))
    cost = run.trace[-1][2] if run.trace else None
    return Progress(share_done=min(share, 1.0), cpu_seconds=seconds, tested=run.tested, cost=cost)
