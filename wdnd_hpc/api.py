"""Sizing and checking one network from Python."""

import logging
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from wdnd_hpc.errors import InputError
from wdnd_hpc.hydraulics.assess.assessment import Assessment
from wdnd_hpc.hydraulics.choice import choose_engine
from wdnd_hpc.hydraulics.doubts import warn_of_coarse_steps
from wdnd_hpc.hydraulics.verdict import Verdict, judge
from wdnd_hpc.load import load_problem
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.read.design import read_design, sizes_by_id
from wdnd_hpc.read.source import PathLike
from wdnd_hpc.search.algorithms import DEFAULT_ALGORITHM, Algorithm, find_algorithm
from wdnd_hpc.search.budget import Budget
from wdnd_hpc.search.result import Result, by_pipe
from wdnd_hpc.search.run import Run
from wdnd_hpc.text.messages import collected_warnings, count_of, warn
from wdnd_hpc.write.atomic import write_atomically
from wdnd_hpc.write.sized_inp import sized_inp, warn_if_refused

if TYPE_CHECKING:
    from wntr.network import WaterNetworkModel

log = logging.getLogger(__name__)

DEFAULT_TIME_LIMIT = 10.0
PAPERS_PRICES = "The sizes and prices are the paper's. Give your own with --catalogue."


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
    return solve_on(Run, problem, algorithm, engine, time_limit, max_tests, seed, on_progress)[0]


def solve_on(
    open_run: Callable[[Problem, Algorithm, int, str], Run],
    problem: "Problem | PathLike | WaterNetworkModel",
    algorithm: str,
    engine: str,
    time_limit: float | None,
    max_tests: int | None,
    seed: int,
    on_progress: Callable[[Progress], bool | None] | None,
) -> tuple[Result, Assessment | None]:
    """`solve`, with a run that may have several workers or a checkpoint. Not part of the public surface.

    It also hands over EPANET's assessment of the design, which with many cases takes minutes to make.
    """
    budget, chosen = _budget(time_limit, max_tests), find_algorithm(algorithm)
    seed = _whole("The seed", seed, least=0)
    problem = _as_problem(problem)
    engine, reason = choose_engine(engine, problem)
    pipes = count_of(len(problem.options.pipes), "pipe")
    log.info(f"Sizing {pipes} with {chosen.name} on the {engine} engine ({reason}).")
    if problem.statement.has_papers_prices:
        log.info(PAPERS_PRICES)
    with open_run(problem, chosen, seed, engine) as run, collected_warnings() as said:
        if problem.network.extras and not run.prospects.certain and (advice := run.prospects.flag_advice()):
            warn(advice)
        run.advance(budget, lambda: bool(on_progress and on_progress(_progress(run, budget))))
        result = run.result()
        for sentence in result.warnings[len(problem.statement.warnings) :]:
            warn(sentence)
        assessment = None if result.design is None else run.assess(result.design)
        if assessment:
            warn_of_coarse_steps(problem, assessment.sizes)
    return replace(result, warnings=[*problem.statement.warnings, *said]), assessment


def check(
    problem: "Problem | PathLike | WaterNetworkModel",
    design: Result | Mapping[str, float] | PathLike | None = None,
) -> Verdict:
    """Judge a design with EPANET, in every period and case.

    Args:
        problem: From `load_problem`, or whatever that takes.
        design: A result of `solve`, diameters in millimetres by pipe ID, a CSV file of them, or a network
            file that `write_inp` wrote. Pipes that it leaves out, and all by default, are as in the network.

    Raises:
        InputError: A file or value cannot be used.
    """
    return check_in_full(_as_problem(problem), design)[0]


def check_in_full(
    problem: Problem, design: Result | Mapping[str, float] | PathLike | None
) -> tuple[Verdict, Assessment]:
    """`check`, with EPANET's assessment too. Not part of the public surface."""
    with collected_warnings() as said:
        verdict, seen = judge(problem, _sizes_of(problem, design))
    return replace(verdict, warnings=[*problem.statement.warnings, *said]), seen


def _sizes_of(problem: Problem, design: Result | Mapping[str, float] | PathLike | None) -> Sizes:
    if design is None:
        return Sizes.in_file(problem)
    if isinstance(design, Result):
        return Sizes.of_design(problem, _design_of(design, problem))
    if isinstance(design, Mapping):
        return sizes_by_id(problem, {str(pipe): size for pipe, size in design.items()})
    return read_design(Path(design), problem)


def write_inp(problem: Problem, result: Result, path: PathLike) -> None:
    """Write the problem's network file to `path`, with the result's diameters and roughness."""
    write_atomically(Path(path), data := sized_inp(problem, _design_of(result, problem)))
    warn_if_refused(str(path), data)


def _as_problem(source: "Problem | PathLike | WaterNetworkModel") -> Problem:
    return source if isinstance(source, Problem) else load_problem(source)


def _design_of(result: Result, problem: Problem) -> Design:
    if result.design is None:
        raise InputError(f"The result holds no design. {result.reason}")
    fits = len(result.design) == len(problem.sized) and result.design.max() < len(problem.catalogue)
    own, actions = by_pipe(problem, result.design) if fits else ({}, {})
    is_same = list(own) == list(result.diameters_mm) and result.actions in (actions, {})
    if not (is_same and np.allclose(list(own.values()), list(result.diameters_mm.values()))):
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
