"""Compare `anneal` on tiny random briefs with enumeration on EPANET alone.

python -m analysis.brief_trial --briefs 200
"""

import argparse
import math
import sys
import tempfile
from pathlib import Path

from tests.random_briefs import compare


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--briefs", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--engine", default="auto")
    arguments = parser.parse_args()
    none = close = wrong = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.first_seed, arguments.first_seed + arguments.briefs):
            ours, least, most = compare(seed, Path(folder), arguments.engine)
            none, close = none + (least == math.inf), close + (least < most)
            if not least <= ours <= most:
                wrong += 1
                print(f"seed {seed}: {ours}, against {least} to {most}", flush=True)
    print(
        f"{arguments.briefs} briefs: {none} have no design, {close} have one too close to call, {wrong} "
        "disagree"
    )
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
