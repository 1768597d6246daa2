"""Print a campaign's results as CSV, one row a task."""

import argparse
import logging
import sys
from pathlib import Path

from wdnd_hpc.cli.campaign_flags import add_results_folder, results_folder
from wdnd_hpc.cli.exit_status import ExitStatus

log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  wdnd-hpc export results --designs best > results.csv"
    add_results_folder(parser)
    parser.add_argument(
        "--designs", type=Path, metavar="DIR", help="also write each instance's best .inp here"
    )


def run(arguments: argparse.Namespace) -> int:
    from wdnd_hpc.campaign.results.export import write_csv, write_designs
    from wdnd_hpc.campaign.results.reader import Results

    results = Results(results_folder(arguments))
    for path in results.inventory.damaged:
        log.warning("%s is damaged, and is left out. The next sweep of its run sets it aside.", path)
    if arguments.designs:
        write_designs(results, arguments.designs)
    write_csv(results, sys.stdout)
    return ExitStatus.DONE
