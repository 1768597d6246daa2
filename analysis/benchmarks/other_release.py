"""The time that this version takes for a search, over the time that another installation takes.

    python analysis/benchmarks/other_release.py PYTHON [--networks DIR] [--rounds 9]

PYTHON is the interpreter of an environment with the other version. The two take turns, with the same seed and
number of tests.
"""

import statistics
import subprocess
import sys
from contextlib import ExitStack

from reference_networks import find_networks, parser_with_networks

TESTS = {"day-100.inp": 4000, "day-1009.inp": 300, "modena.toml": 1000, "balerma.toml": 1000}
"""For `anneal`. ILS+ makes fifty times as many."""
SEARCH = """
import sys, time, warnings, wdnd_hpc as w
warnings.simplefilter("ignore")
problem = w.load_problem(sys.argv[1])
for _ in sys.stdin:
    start = time.process_time()
    result = w.solve(problem, algorithm=sys.argv[2], max_tests=int(sys.argv[3]), time_limit=1000, seed=1)
    print(time.process_time() - start, result.cost, flush=True)
"""


def search_once(process):
    print(file=process.stdin, flush=True)
    return tuple(map(float, process.stdout.readline().split()))


def compare(pythons, path, algorithm, tests, rounds):
    """The median ratio of the times, and whether the costs are the same."""
    with ExitStack() as stack:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        commands = ([python, "-I", "-c", SEARCH, path, algorithm, str(tests)] for python in pythons)
        processes = [stack.enter_context(subprocess.Popen(command, **pipes)) for command in commands]
        _, *pairs = ([search_once(process) for process in processes] for _ in range(1 + rounds))
    ratio = statistics.median(ours[0] / theirs[0] for ours, theirs in pairs)
    return ratio, all(ours[1] == theirs[1] for ours, theirs in pairs)


def main():
    parser = parser_with_networks(__doc__)
    parser.add_argument("python")
    parser.add_argument("--rounds", type=int, default=9)
    arguments = parser.parse_args()
    for path, tests in zip(find_networks(parser, arguments.networks, TESTS), TESTS.values(), strict=True):
        for algorithm, count in (("anneal", tests), ("ils+", 50 * tests)):
            pythons = sys.executable, arguments.python
            ratio, is_same = compare(pythons, path, algorithm, count, arguments.rounds)
            print(
                f"{path.stem:10}{algorithm:8}{ratio:6.3f}  {'the same' if is_same else 'ANOTHER'} cost",
                flush=True,
            )


if __name__ == "__main__":
    main()
