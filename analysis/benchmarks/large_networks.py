"""What `solve` reaches on very large networks.

    python analysis/benchmarks/large_networks.py NETWORK.inp chain-30-long chain-100-short mesh-100000

A chain is of copies of NETWORK.inp, joined by pipes of 2 km or of 1 m. Its known cost is that of the copies,
each sized alone for 10 s, and of those pipes in the cheapest size.
A mesh is from `wdnd-hpc generate`.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

from chains import chain

LINK_METRES = {"long": 2000, "short": 1}
CHEAPEST_PER_METRE = 9
"""In the paper's catalogue."""


def solve(command, path, *flags):
    """Its JSON, with the wall time and the peak memory of its largest process."""
    began = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        words = [*command, "solve", path, "--json", *flags]
        child = subprocess.Popen(list(map(str, words)), stdout=output)
        _, status, usage = os.wait4(child.pid, 0)
        assert status == 0
        output.seek(0)
        return json.load(output) | {"wall": time.perf_counter() - began, "MiB": usage.ru_maxrss / 1024}


@cache
def cost_of_one(command, network):
    return solve(command, network, "--time-limit", 10)["cost"]


def build(name, command, network, home):
    """The file, its pipes in thousands, and its known cost."""
    kind, size, *links = name.split("-")
    if kind == "mesh":
        subprocess.run([*command, "generate", "--pipes", size, "--out", home / name], check=True)
        return next((home / name).iterdir()), int(size) / 1000, None
    (path := home / f"{name}.inp").write_text(chain(network.read_text(), int(size), LINK_METRES[links[0]]))
    joins = (int(size) - 1) * LINK_METRES[links[0]] * CHEAPEST_PER_METRE
    return path, int(size), int(size) * cost_of_one(command, network) + joins


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("network", type=Path, help="of about 1,000 pipes")
    parser.add_argument("names", nargs="+")
    parser.add_argument("--seconds", type=float, default=2, help="for each 1,000 pipes and each worker")
    parser.add_argument("--jobs", help="workers")
    parser.add_argument("--python", default=sys.executable, help="that of another installation")
    arguments = parser.parse_args()
    command = (arguments.python, "-P", "-m", "wdnd_hpc")
    with tempfile.TemporaryDirectory() as home:
        for name in arguments.names:
            path, thousands, known = build(name, command, arguments.network, Path(home))
            jobs = ["--jobs", arguments.jobs] if arguments.jobs else []
            found = solve(command, path, "--time-limit", arguments.seconds * thousands, *jobs)
            excess = f", {found['cost'] / known - 1:+.2%} on the known {known:,.0f}" if known else ""
            print(
                f"{name}: {found['cost']:,.0f}{excess}; {found['iterations']} rounds in "
                f"{found['cpu_seconds']:.0f} CPU s, {found['wall']:.0f} s in all, {found['MiB']:,.0f} MiB",
                flush=True,
            )


if __name__ == "__main__":
    main()
