"""Proving a bound from Python, and checking a proof."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from wdnd_hpc.bound.certificate_file import read_certificate, write_certificate
from wdnd_hpc.bound.proof.certificate import FlawError, bound_proved, fingerprint
from wdnd_hpc.bound.run import BoundRun
from wdnd_hpc.bound.translate import beyond_the_argument, describe
from wdnd_hpc.errors import InputError
from wdnd_hpc.load import load_problem
from wdnd_hpc.model import Problem
from wdnd_hpc.read.problem import PathLike
from wdnd_hpc.search.budget import Budget

if TYPE_CHECKING:
    from wntr.network import WaterNetworkModel

DEFAULT_TIME_LIMIT = 30.0


@dataclass(frozen=True, kw_only=True)
class Bound:
    """What has been proved of a problem."""

    lower_bound: float
    """No design that holds costs less. Infinite if none holds."""
    optimal: bool
    """Whether a design that holds is known to cost just that."""
    reason: str | None
    """Why it is only the cost of the cheapest options, where no more can be said."""
    cpu_seconds: float
    wall_seconds: float


def lower_bound(
    problem: "Problem | PathLike | WaterNetworkModel",
    *,
    time_limit: float | None = None,
    known_cost: float | None = None,
    certificate: PathLike | None = None,
    on_progress: Callable[[Bound], bool | None] | None = None,
) -> Bound:
    """Prove that no design that holds costs less than some figure.

    Args:
        problem: From `load_problem`, or whatever that takes.
        time_limit: CPU seconds; 30 by default. The work ends sooner if no more can be proved.
        known_cost: Of a design that holds. The work ends if the bound reaches it.
        certificate: A file to save the proof in, for `wdnd-hpc bound --verify`.
        on_progress: Called between slices of work. If it returns true, the work ends with the bound so far.

    Raises:
        InputError: A file or value cannot be used.
    """
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"The time limit must be a number of seconds above zero, not {time_limit:g}.")
    run = BoundRun(problem if isinstance(problem, Problem) else load_problem(problem))
    run.note_design(math.inf if known_cost is None else known_cost)
    run.advance(
        Budget(time_limit or DEFAULT_TIME_LIMIT), lambda: bool(on_progress and on_progress(_bound(run)))
    )
    if certificate is not None:
        write_certificate(Path(certificate), run.certificate(), fingerprint(run.description), run.lower_bound)
    return _bound(run)


def _bound(run: BoundRun) -> Bound:
    return Bound(
        lower_bound=run.lower_bound,
        optimal=run.is_tight,
        reason=run.reason,
        cpu_seconds=run.clock.cpu_seconds,
        wall_seconds=run.clock.wall_seconds,
    )


def verify(
    problem: Problem, path: Path, on_share: Callable[[float], None] = lambda _: None
) -> tuple[float, float]:
    """The bound that a certificate proves for the problem, and the one that it claims."""
    (certificate, problem_print, claim), description = read_certificate(path), describe(problem)
    if problem_print != fingerprint(description) or (
        beyond_the_argument(problem) and len(certificate.states)
    ):
        raise InputError(
            f"{path} is about another problem. Give the network, prices and limits that it was made for."
        )
    try:
        return bound_proved(description, certificate, on_share), claim
    except FlawError as flaw:
        raise InputError(f"{path} proves nothing: {flaw}.") from None
