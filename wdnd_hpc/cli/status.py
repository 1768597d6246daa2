"""Show how far a campaign has come, and what has failed."""

import argparse

from wdnd_hpc.cli.campaign_flags import add_results_folder
from wdnd_hpc.cli.exit_status import ExitStatus


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  wdnd-hpc status results"
    add_results_folder(parser)


def run(arguments: argparse.Namespace) -> int:
    from wdnd_hpc.campaign.results import Results
    from wdnd_hpc.campaign.tally import Tally

    results = Results(arguments.results)
    tally = Tally(results.tasks)
    print(tally.headline(), tally.time_left(), *tally.faults(), sep="\n")
    for path in results.damaged:
        advice = "the next sweep of its run sets it aside" if path in results.survey.damaged else "set aside"
        print(f"Damaged ({advice}): {path}")
    return ExitStatus.DONE
