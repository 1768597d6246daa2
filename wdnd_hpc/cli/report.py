"""Make the tables and figures of a campaign, finished or not."""

import argparse
from importlib import import_module
from pathlib import Path

from wdnd_hpc.cli.campaign_flags import add_results_folder, results_folder
from wdnd_hpc.cli.exit_status import ExitStatus

EXAMPLES = """\
examples:
  wdnd-hpc report results
  wdnd-hpc report results --baseline ils+ --algorithms anneal --out paper/anneal"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_results_folder(parser)
    add = parser.add_argument
    add("--out", type=Path, metavar="DIR", help="where to (default: RESULTS/report)")
    add(
        "--baseline", metavar="NAME", help="what gains are measured against (default: ils, or else the first)"
    )
    add("--algorithms", nargs="+", metavar="NAME", help="compare only these, in this order (default: all)")
    add("--draw", nargs="+", default=[], metavar="INSTANCE", help="the networks to draw (default: three)")


def run(arguments: argparse.Namespace) -> int:
    from wdnd_hpc.report.evidence import read_evidence

    results = results_folder(arguments)
    evidence = read_evidence(results, meanwhile=lambda: import_module("wdnd_hpc.report.build"))

    from wdnd_hpc.report.build import PAGE, build_report
    from wdnd_hpc.report.comparison import compare
    from wdnd_hpc.report.folder import write_folder
    from wdnd_hpc.report.summary import terminal_summary

    comparison = compare(evidence.tasks, evidence.instances, arguments.baseline, arguments.algorithms)
    out = arguments.out or results / "report"
    write_folder(
        out, build_report(f"Report on {results.resolve().name}", evidence, comparison, arguments.draw)
    )
    print(terminal_summary(evidence, comparison))
    print(f"\nThe whole report: {out / PAGE}")
    return ExitStatus.DONE
