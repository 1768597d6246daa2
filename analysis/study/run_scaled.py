"""The paper's ablation on the native engine, with as many tests as the paper made in each of its limits.

    wdnd-hpc generate --suite --out analysis/study/networks
    python analysis/study/run_scaled.py [--longest 300] [flags for sweep, such as --jobs 1]

The counts differ by instance, so there is a sweep for each. Run it again to go on after a stop.
"""

import argparse
import subprocess
import sys
from pathlib import Path

import pandas as pd

HERE = Path(__file__).parent
RESULTS = HERE / "results-scaled"


def published_indicators():
    """With each instance's name changed to that of its stand-in."""
    published = pd.read_csv(HERE / "published/indicators.csv")
    return published.assign(instance=published["instance"].str.replace("HG-", "SYN-"))


def sweep(instance, tests, *flags):
    command = [sys.executable, "-m", "wdnd_hpc", "sweep", HERE / "ablation.toml", "--engine", "native"]
    command += ["--instances", HERE / "networks" / f"{instance}.inp", "--results", RESULTS]
    if status := subprocess.run([*command, "--max-tests", *map(str, tests), *flags]).returncode:
        sys.exit(status)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], allow_abbrev=False)
    parser.add_argument("--longest", type=int, default=600, help="the last of the paper's limits, in seconds")
    arguments, flags = parser.parse_known_args()
    published = published_indicators()
    for instance, rows in published[published["seconds"] <= arguments.longest].groupby(
        "instance", sort=False
    ):
        # Every algorithm gets the counts of ILS+. The baseline is also read at its own, lower counts.
        sweep(instance, rows["tested"], "--algorithms", "ils", *flags)
        sweep(instance, rows["tested"][rows["algorithm"] == "ils+"], *flags)


if __name__ == "__main__":
    main()
