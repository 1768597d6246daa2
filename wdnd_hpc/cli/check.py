"""Judge the diameters in a network, or those of a design, with EPANET."""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from wdnd_hpc.cli.exit_status import ExitStatus
from wdnd_hpc.cli.json_output import print_json
from wdnd_hpc.cli.problem_flags import add_problem_flags, problem_from
from wdnd_hpc.text.messages import count_of

if TYPE_CHECKING:
    from wdnd_hpc.hydraulics.verdict import Verdict

VIOLATIONS_SHOWN = 20
_NO_COST = "unknown, as a diameter is not in the catalogue"

EXAMPLES = """\
examples:
  wdnd-hpc check town-sized.inp --min-pressure 25
  wdnd-hpc check town.inp --design schedule.csv --catalogue prices.csv --json"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_problem_flags(parser)
    add = parser.add_argument
    add("--design", type=Path, metavar="CSV", help="pipes and diameters, as from solve --table")
    add("--json", action="store_true", help="print one JSON object, with every violation")


def run(arguments: argparse.Namespace) -> int:
    problem = problem_from(arguments)

    from wdnd_hpc.api import check

    verdict = check(problem, arguments.design)
    if arguments.json:
        print_json(asdict(verdict))
    else:
        print(*_lines(verdict), sep="\n")
    return ExitStatus.DONE if verdict.feasible else ExitStatus.FAILED


def _lines(verdict: "Verdict") -> list[str]:
    count = len(verdict.violations)
    cost = _NO_COST if verdict.cost is None else f"{verdict.cost:,.2f}"
    lines = [
        f"The design does not hold: {count_of(count, 'violation')}." if count else "The design holds.",
        f"Cost              {cost}",
        f"Lowest pressure   {verdict.min_pressure_m:,.3f} m",
        f"Highest velocity  {verdict.max_velocity_m_s:,.3f} m/s",
    ]
    if count:
        lines += ["", *(f"  {violation}" for violation in verdict.violations[:VIOLATIONS_SHOWN])]
    if count > VIOLATIONS_SHOWN:
        lines.append(f"  and {count - VIOLATIONS_SHOWN:,} more, which --json lists")
    return lines
