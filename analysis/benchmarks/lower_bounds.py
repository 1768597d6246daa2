"""Lower bounds on the reference networks, beside the designs in analysis/designs.

    python analysis/benchmarks/lower_bounds.py [--networks DIR] [--time-limit S] [NAME ...]

EPANET checks each design, and each bound's certificate is verified. A bound's path does not depend on its
time limit, so one run also gives the bound after 30 s.
"""

import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from reference_networks import find_networks, parser_with_networks, plain_errors

import wdnd_hpc
from wdnd_hpc.bound.api import verify

DESIGNS = Path(__file__).parents[1] / "designs"
FILES = [f"{name}.toml" for name in ("two-loop", "hanoi", "fossolo", "modena", "balerma")]
FILES += [f"day-{pipes}.inp" for pipes in (100, 198, 199, 499, 1009)]
HEADER = "| problem | our best cost | bound in 30 s | bound | gap | CPU s | to verify (s) | peak MB |"


def prove(problem, time_limit):
    """The bound, the bound within 30 s, and the seconds that its check took."""
    early = {}

    def note(bound):
        early[bound.cpu_seconds <= 30] = bound.lower_bound

    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder) / "proof.npz"
        note(
            bound := wdnd_hpc.lower_bound(problem, time_limit=time_limit, certificate=proof, on_progress=note)
        )
        before = time.process_time()
        if verify(problem, proof)[0] != bound.lower_bound:
            sys.exit(f"{problem.name}: the certificate does not prove {bound}.")
    return bound, early[True], time.process_time() - before


def measure(path, time_limit):
    with plain_errors(build_parser()):
        problem = wdnd_hpc.load_problem(path)
        verdict = wdnd_hpc.check(problem, DESIGNS / f"{path.stem}.csv")
    bound, early, checking = prove(problem, time_limit)
    if not verdict.feasible or bound.lower_bound > verdict.cost:
        sys.exit(f"{problem.name}: the design does not hold, or costs less than {bound}.")
    gap = "none" if bound.optimal else f"{1 - bound.lower_bound / verdict.cost:.2%}"
    costs = f"{verdict.cost:,.0f} | {int(early):,} | {int(bound.lower_bound):,} | {gap}"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"| {path.stem} | {costs} | {bound.cpu_seconds:.0f} | {checking:.0f} | {peak:.0f} |"


def build_parser():
    parser = parser_with_networks(__doc__)
    parser.add_argument("--time-limit", type=float, default=600, metavar="S", help="for each (default: 600)")
    parser.add_argument("names", nargs="*", metavar="NAME", help="such as hanoi or day-100 (default: all)")
    return parser


if __name__ == "__main__":
    parser = build_parser()
    arguments, files = parser.parse_args(), {Path(file).stem: file for file in FILES}
    if unknown := set(arguments.names) - set(files):
        parser.error(f"there is no problem {', '.join(sorted(unknown))}. Choose from {', '.join(files)}.")
    paths = find_networks(parser, arguments.networks, [files[name] for name in arguments.names or files])
    print(HEADER, "| --- |" + " --: |" * 7, sep="\n")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:  # a process each, for its peak of memory
        for path in paths:
            print(pool.submit(measure, path, arguments.time_limit).result(), flush=True)
