"""Lower bounds on tiny random problems, against the optimum that EPANET finds by trying every design.

    python analysis/benchmarks/tiny_bounds.py [--count N] [--time-limit S]

Every other problem has a brief: options for pipes, cases, fires or outages. A bound too high fails it.
"""

import argparse
import math
import sys
import tempfile
from pathlib import Path

import numpy as np

from wdnd_hpc import lower_bound

sys.path.insert(0, str(Path(__file__).parents[2]))
from tests.bound.tiny import optimum, tiny_problem

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--count", type=int, default=1000, help="of problems that have a design (default: 1000)"
    )
    parser.add_argument("--time-limit", type=float, default=0.3, metavar="S", help="for each (default: 0.3)")
    arguments = parser.parse_args()
    gaps, refuted, seed = [], [], 0
    with tempfile.TemporaryDirectory() as folder:
        while len(gaps) < arguments.count:
            problem = tiny_problem(Path(folder), seed := seed + 1, with_brief=seed % 2 == 0)
            best, bound = optimum(problem), lower_bound(problem, time_limit=arguments.time_limit)
            if bound.lower_bound > best or (bound.optimal and not math.isclose(bound.lower_bound, best)):
                sys.exit(f"Seed {seed}: {bound} does not fit the optimum of {best}.")
            if best == math.inf:
                refuted.append(bound.lower_bound == math.inf)
            else:
                gaps.append(100 * (1 - bound.lower_bound / best) if best else 0.0)
    print(f"{len(gaps):,} problems have a design, and no bound is above its optimum.")
    closed = sum(gap < 1e-9 for gap in gaps)
    print(f"Gaps: {np.mean(gaps):.3f}% on average, {max(gaps):.2f}% at most, none in {closed:,}.")
    print(f"{len(refuted):,} more have no design, which is proved for {sum(refuted):,}.")
