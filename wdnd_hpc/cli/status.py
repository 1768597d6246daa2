"""Show how far a campaign has come, and what has failed."""

import argparse

from wdnd_hpc.cli.campaign_flags import add_results_folder, results_folder
from wdnd_hpc.cli.exit_status import ExitStatus


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  wdnd-hpc status results"
    add_results_folder(parser)


def run(arguments: argparse.Namespace) -> int:
    from wdnd_hpc.campaign.results.reader import Results
    from wdnd_hpc.campaign.results.task_counts import TaskCounts

    results = Results(results_folder(arguments))
    counts = TaskCounts(list(results.inventory.all_tasks()))
    print(counts.headline(), counts.time_left(), *counts.faults(), sep="\n")
    for path in results.damaged:
        advice = (
            "the next sweep of its run sets it aside" if path in results.inventory.damaged else "set aside"
        )
        print(f"Damaged ({advice}): {path}")
    return ExitStatus.DONE
