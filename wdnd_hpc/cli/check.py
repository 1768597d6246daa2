"""Judge the diameters in a network, or those of a design, with EPANET."""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from wdnd_hpc.cli.exit_status import ExitStatus
from wdnd_hpc.cli.json_output import print_json
from wdnd_hpc.cli.problem_flags import add_problem_flags, problem_from
from wdnd_hpc.cli.tank_table import tank_table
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
    add("--design", type=Path, metavar="FILE", help="a design, as from solve --table or --out")
    add("--json", action="store_true", help="print one JSON object, with every violation")


def run(arguments: argparse.Namespace) -> int:
    problem = problem_from(arguments)

    from wdnd_hpc.api import check

    verdict = check(problem, arguments.design)
    if arguments.json:
        print_json(asdict(verdict) | {"eased": list(map(asdict, problem.statement.eased))})
    else:
        print(*_lines(verdict, problem.statement.has_papers_prices), sep="\n")
    return ExitStatus.DONE if verdict.feasible else ExitStatus.FAILED


def _lines(verdict: "Verdict", has_papers_prices: bool) -> list[str]:
    count = len(verdict.violations)
    cost = _NO_COST if verdict.cost is None else f"{verdict.cost:,.2f}"
    cost += ", at the paper's prices" * (has_papers_prices and verdict.cost is not None)
    lines = [
        f"The design does not hold: {count_of(count, 'violation')}." if count else "The design holds.",
        f"Cost              {cost}",
        f"Lowest pressure   {_pressure(verdict.min_pressure_m)}",
        f"Highest velocity  {verdict.max_velocity_m_s:,.3f} m/s",
    ]
    for table in (tank_table(verdict.tanks), _hydrant_table(verdict.hydrants)):
        lines += ["", *table] if table else []
    if count:
        lines += ["", *(f"  {violation}" for violation in verdict.violations[:VIOLATIONS_SHOWN])]
    if count > VIOLATIONS_SHOWN:
        lines.append(f"  and {count - VIOLATIONS_SHOWN:,} more, which --json lists")
    return lines


def _pressure(metres: float) -> str:
    from wdnd_hpc.hydraulics.assess.violation import NO_PRESSURE

    return f"{metres:,.3f} m" if NO_PRESSURE < metres < float("inf") else "none"


def _hydrant_table(hydrants: dict[str, dict[str, float]]) -> list[str]:
    """Those with least to spare come first."""
    width = max(map(len, ["hydrant", *hydrants]))
    rows = sorted(hydrants.items(), key=lambda row: row[1]["available_l_s"] - row[1]["flow_l_s"])
    lines = [
        f"{name:<{width}} {row['flow_l_s']:>12,.1f} {_pressure(row['pressure_m']):>14} "
        f"{row['available_l_s']:>16,.1f}"
        for name, row in rows
    ]
    return (
        [f"{'hydrant':<{width}} {'flow (L/s)':>12} {'pressure left':>14} {'available (L/s)':>16}", *lines]
        if rows
        else []
    )
