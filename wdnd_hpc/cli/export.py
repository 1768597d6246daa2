"""Print a campaign's results as CSV, one row a task."""

import argparse
import logging
import sys
from pathlib import Path

from wdnd_hpc.cli.campaign_flags import add_results_folder, results_folder
from wdnd_hpc.cli.exit_status import ExitStatus

log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "examples:\n"
        "  wdnd-hpc export results --designs best > results.csv\n"
        "  wdnd-hpc export --instance town --algorithm ils+ --seed 3 --time-limit 60 --designs chosen"
    )
    add_results_folder(parser)
    parser.add_argument(
        "--designs", type=Path, metavar="DIR", help="also write each instance's best .inp here"
    )
    add = parser.add_argument_group("only some tasks, for the rows and the designs").add_argument
    add("--instance", metavar="NAME", help="of this instance")
    add("--algorithm", metavar="NAME", help="of this algorithm or variant")
    add("--seed", type=int, metavar="N", help="of this seed")
    add("--time-limit", type=float, metavar="S", help="with this limit in CPU seconds")
    add("--max-tests", type=int, metavar="N", help="with this limit on tests")


def run(arguments: argparse.Namespace) -> int:
    from wdnd_hpc.campaign.results.choice import Choice
    from wdnd_hpc.campaign.results.export import write_csv, write_designs
    from wdnd_hpc.campaign.results.reader import Results

    results = Results(results_folder(arguments), Choice(*(getattr(arguments, key) for key in Choice._fields)))
    for path in results.inventory.damaged:
        log.warning("%s is damaged, and is left out. The next sweep of its run sets it aside.", path)
    if arguments.designs:
        write_designs(results, arguments.designs)
    write_csv(results, sys.stdout)
    return ExitStatus.DONE
