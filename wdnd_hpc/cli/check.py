"""Judge the diameters in a network, or those of a design, with EPANET."""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from wdnd_hpc.cli.exit_status import ExitStatus
from wdnd_hpc.cli.json_output import print_json
from wdnd_hpc.cli.problem_flags import add_problem_flags, problem_from
from wdnd_hpc.cli.tank_table import tank_table
from wdnd_hpc.cli.view_flags import add_view_flags, wants_views
from wdnd_hpc.text.messages import collected_warnings, count_of
from wdnd_hpc.text.units import UNIT_SYSTEMS, UnitSystem

if TYPE_CHECKING:
    from wdnd_hpc.hydraulics.verdict import Verdict

VIOLATIONS_SHOWN = 20
_NO_COST = "unknown, as a diameter is not in the catalogue"

EXAMPLES = """\
examples:
  wdnd-hpc check town-sized.inp --min-pressure 25 --map town.html
  wdnd-hpc check town.inp --design schedule.csv --catalogue prices.csv --json"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_problem_flags(parser)
    add = parser.add_argument
    add("--design", type=Path, metavar="FILE", help="a design, as from solve --table or --out")
    add("--json", action="store_true", help="print one JSON object, with every violation")
    add_view_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    from wdnd_hpc.cli.output_paths import refuse_bad_outputs, refuse_unmapped

    refuse_bad_outputs(arguments)
    problem = problem_from(arguments)
    refuse_unmapped(arguments, problem.network)

    from wdnd_hpc.api import check_in_full

    verdict, seen = check_in_full(problem, arguments.design)
    try:
        with collected_warnings() as said:
            if wants_views(arguments):
                from wdnd_hpc.cli.solve_outputs import write_views

                write_views(arguments, problem, seen)
    finally:  # a full disk must not lose the verdict, nor a closed pipe the files
        if arguments.json:
            more = {
                "warnings": [*verdict.warnings, *said],
                "eased": list(map(asdict, problem.statement.eased)),
            }
            print_json(asdict(verdict) | more)
        else:
            print(
                *_lines(verdict, problem.statement.has_papers_prices, UNIT_SYSTEMS[arguments.units]), sep="\n"
            )
    return ExitStatus.DONE if verdict.feasible else ExitStatus.FAILED


def _lines(verdict: "Verdict", has_papers_prices: bool, units: UnitSystem) -> list[str]:
    count = len(verdict.violations)
    cost = _NO_COST if verdict.cost is None else f"{verdict.cost:,.2f}"
    cost += ", at the paper's prices" * (has_papers_prices and verdict.cost is not None)
    lines = [
        f"The design does not hold: {count_of(count, 'violation')}." if count else "The design holds.",
        f"Cost              {cost}",
        f"Lowest pressure   {_pressure(verdict.min_pressure_m, units)}",
        f"Highest velocity  {units.velocity.show(verdict.max_velocity_m_s, ',.3f')}",
    ]
    for table in (tank_table(verdict.tanks, units.length), _hydrant_table(verdict.hydrants, units)):
        lines += ["", *table] if table else []
    if count:
        lines += [
            "",
            *(f"  {violation.in_units(units)}" for violation in verdict.violations[:VIOLATIONS_SHOWN]),
        ]
    if count > VIOLATIONS_SHOWN:
        lines.append(f"  and {count - VIOLATIONS_SHOWN:,} more, which --json lists")
    return lines


def _pressure(metres: float, units: UnitSystem) -> str:
    from wdnd_hpc.hydraulics.assess.violation import NO_PRESSURE

    return units.pressure.show(metres, ",.3f") if NO_PRESSURE < metres < float("inf") else "none"


def _hydrant_table(hydrants: dict[str, dict[str, float]], units: UnitSystem) -> list[str]:
    """Those with least to spare come first."""
    width, flow = max(map(len, ["hydrant", *hydrants])), units.flow
    rows = sorted(hydrants.items(), key=lambda row: row[1]["available_l_s"] - row[1]["flow_l_s"])
    titles = f"{f'flow ({flow.name})':>12} {'pressure left':>14} {f'available ({flow.name})':>16}"
    lines = [
        f"{name:<{width}} {flow.of(row['flow_l_s'] / 1000):>12,.1f} "
        f"{_pressure(row['pressure_m'], units):>14} {flow.of(row['available_l_s'] / 1000):>16,.1f}"
        for name, row in rows
    ]
    return [f"{'hydrant':<{width}} {titles}", *lines] if rows else []
