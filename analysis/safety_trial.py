"""Size random networks with tanks, pumps and valves, and audit each confirmed design on two EPANETs alone.

    python -m analysis.safety_trial --networks 2000

It needs the test extras, which bring EPANET 2.3.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from tests.hydraulics.random_works import audit


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--networks", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--engine", default="auto")
    arguments = parser.parse_args()
    confirmed = failed = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.first_seed, arguments.first_seed + arguments.networks):
            if (faults := audit(seed, Path(folder), arguments.engine)) is None:
                continue
            confirmed, failed = confirmed + 1, failed + any(faults)
            for version, found in zip(("2.2", "2.3"), faults, strict=True):
                if found:
                    print(f"seed {seed}, EPANET {version}: {found[0]}", flush=True)
    print(f"{arguments.networks} networks, {confirmed} confirmed designs, {failed} of which fail the audit")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
