"""Size the pipes of one network."""

import argparse
import logging
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wdnd_hpc.cli.bound_summary import bound_fields, sentence
from wdnd_hpc.cli.exit_status import ExitStatus
from wdnd_hpc.cli.json_output import print_json
from wdnd_hpc.cli.problem_flags import add_problem_flags, number, problem_from
from wdnd_hpc.cli.solve_together import add_team_flags, with_team
from wdnd_hpc.cli.view_flags import add_view_flags
from wdnd_hpc.text.messages import collected_warnings
from wdnd_hpc.text.units import UNIT_SYSTEMS

if TYPE_CHECKING:
    from wdnd_hpc.bound.api import Bound
    from wdnd_hpc.hydraulics.assess.assessment import Assessment
    from wdnd_hpc.model import Problem
    from wdnd_hpc.search.result import Result
    from wdnd_hpc.search.run import Run

log = logging.getLogger(__name__)

EXAMPLES = """\
examples:
  wdnd-hpc solve town.inp --catalogue prices.csv --min-pressure 25 --out town-sized.inp
  wdnd-hpc solve town.toml --time-limit 60 --table schedule.csv --map town.html

Ctrl-C ends the search early, and keeps the best design so far."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_problem_flags(parser)
    add = parser.add_argument_group("the search").add_argument
    add("--algorithm", metavar="NAME", help="anneal (the default), ils+, ils, or package.module:Class")
    add("--engine", choices=("auto", "native", "epanet"), default="auto", help="what tests the designs")
    add("--time-limit", type=number, metavar="S", help="CPU seconds (default: 10, or none with --max-tests)")
    add("--max-tests", type=int, metavar="N", help="a limit on the designs tested, which is reproducible")
    add("--seed", type=int, default=1, metavar="N", help="of the random numbers (default: 1)")
    add("--bound", action="store_true", help="then spend as long again on a lower bound, and print the gap")
    add_team_flags(parser)
    add = parser.add_argument_group("the design").add_argument
    add("--out", type=Path, metavar="FILE.inp", help="your network file with the new diameters")
    add("--table", type=Path, metavar="FILE.csv", help="the pipe schedule")
    add("--replace-input", action="store_true", help="let --out be the network file itself")
    add("--json", action="store_true", help="print one JSON object in place of the summary")
    add_view_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    return with_team(arguments, _run)


def _run(
    arguments: argparse.Namespace,
    open_team: "Callable[..., Run] | None",
    is_told: Callable[[], bool] | None,
) -> int:
    from wdnd_hpc.cli.output_paths import refuse_bad_outputs, refuse_unmapped

    refuse_bad_outputs(arguments)
    problem = problem_from(arguments)
    refuse_unmapped(arguments, problem.network)

    from wdnd_hpc.api import DEFAULT_TIME_LIMIT, solve_on
    from wdnd_hpc.cli.solve_progress import Watcher
    from wdnd_hpc.search.algorithms import DEFAULT_ALGORITHM
    from wdnd_hpc.search.run import Run
    from wdnd_hpc.search.user_modules import allow_imports_from

    if ":" in (arguments.algorithm or ""):
        allow_imports_from([Path.cwd()])
    with Watcher(is_told) as watcher:
        result, assessment = solve_on(
            open_team or Run,
            problem,
            algorithm=DEFAULT_ALGORITHM if arguments.algorithm is None else arguments.algorithm,
            engine=arguments.engine,
            time_limit=arguments.time_limit,
            max_tests=arguments.max_tests,
            seed=arguments.seed,
            on_progress=watcher.update,
        )
        watcher.clear()
        if watcher.stopped:
            log.info("Stopped early, with %s.", "the best design so far" if result.feasible else "no design")
        elif not result.feasible:
            log.error(f"No feasible design was found. {result.reason}")
        bound, stopped = None, watcher.stopped
        try:
            if arguments.bound and not stopped:
                from wdnd_hpc.cli.bound_progress import watch_bound

                seconds = arguments.time_limit or DEFAULT_TIME_LIMIT
                bound, stopped = watch_bound(problem, seconds, result.cost, is_told=is_told)
        finally:  # nothing that befalls the bound may lose the design
            _deliver(arguments, problem, result, assessment, bound)
    if stopped or watcher.stopped:  # the latter also while the files were written
        return ExitStatus.STOPPED
    return ExitStatus.DONE if result.feasible else ExitStatus.FAILED


def _deliver(
    arguments: argparse.Namespace,
    problem: "Problem",
    result: "Result",
    assessment: "Assessment | None",
    bound: "Bound | None",
) -> None:
    from wdnd_hpc.cli.solve_outputs import write_outputs
    from wdnd_hpc.cli.solve_summary import summary

    if (design := result.design) is None or assessment is None:
        if arguments.json:
            print_json(_json_fields(problem, result, []) | bound_fields(bound, None))
        elif bound:
            print(sentence(bound.lower_bound))
        return
    try:
        with collected_warnings() as said:
            write_outputs(arguments, problem, design, assessment)
    finally:  # a full disk must not lose the result, nor a closed pipe the files
        if arguments.json:
            print_json(_json_fields(problem, result, said) | bound_fields(bound, result.cost))
        else:
            print(summary(problem, assessment, UNIT_SYSTEMS[arguments.units]))
            if bound:
                print(f"\n{sentence(bound.lower_bound, result.cost)}")


def _json_fields(problem: "Problem", result: "Result", said: list[str]) -> dict[str, Any]:
    design = ("cost", "feasible", "diameters_mm", "min_pressure_m", "max_velocity_m_s")
    search = ("algorithm", "engine", "seed")
    counters = ("iterations", "tested", "feasible_tested", "feasibility_rate", "hydraulic_solves")
    times = ("cpu_seconds", "wall_seconds")
    fields = {
        field: getattr(result, field) for field in (*design, *search, *counters, *times, "actions", "tanks")
    }
    return fields | {
        "warnings": [*result.warnings, *said],
        "eased": list(map(asdict, problem.statement.eased)),
    }
