"""What `anneal` reaches on design briefs: the median of five seeds on one core.

    python analysis/benchmarks/brief_costs.py [--networks DIR] [--seeds N] [--only NAME ...]

It takes about 20 CPU minutes. Each run is a `solve` of its own, so that its peak memory can be read.
"""

import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import tomli_w
from reference_networks import find_networks, parser_with_networks

from wdnd_hpc import load_problem

COMMAND = [sys.executable, "-m", "wdnd_hpc"]
PUBLISHED = {"two-reservoir": 2, "new-york": 2, "exeter": 60}
BURNING = {"day-100": 1, "day-499": 10, "day-1009": 10}
"""With their seconds."""
FIRE = {"max_velocity": math.inf, "fire": {"flow": 16, "min_pressure": 20}}
EXISTING = {"allow_existing": True, "fire": {"flow": "500 gpm", "min_pressure": "20 psi"}}
LARGE_PIPES, LARGE_HYDRANTS = 10_000, 8_000


def solve(problem, seconds, seed):
    """The cost, the CPU seconds with the confirmation, and the peak MB."""
    arguments = [*COMMAND, "solve", problem, "--json", "--time-limit", str(seconds), "--seed", str(seed)]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        result = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return result["cost"] or math.inf, result["cpu_seconds"], usage.ru_maxrss * 1024 / 1e6


def written(folder, name, network, settings):
    path = folder / f"{name}.toml"
    path.write_text(tomli_w.dumps({"network": str(Path(network).resolve()), **settings}))
    return path


def large(folder):
    generate = [*COMMAND, "generate", "--pipes", str(LARGE_PIPES), "--meshedness", "0.1", "--out", folder]
    network = subprocess.run(generate, check=True, capture_output=True, text=True).stdout.strip()
    hydrants = load_problem(network).network.node_ids[:LARGE_HYDRANTS]
    return written(folder, "large", network, FIRE | {"fire": FIRE["fire"] | {"hydrants": hydrants}})


def problems(parser, arguments, folder):
    """The name, a way to make the problem file, the seconds and the seeds of each."""

    def found(name):
        return find_networks(parser, arguments.networks, [name])[0].resolve()

    def ky4():
        tables = {"catalogue": "towns/town-catalogue.csv", "pressure_limits": "towns/ky4-pressure.csv"}
        settings = {key: str(found(name)) for key, name in tables.items()} | {
            "max_velocity": 3,
            "pressure_at": "customers",
        }
        return written(folder, "ky4", found("towns/ky4.inp"), settings | EXISTING)

    for name, seconds in PUBLISHED.items():
        yield name, lambda name=name: found(f"briefs/{name}.toml"), seconds, arguments.seeds
    for name, seconds in BURNING.items():
        yield (
            name,
            lambda name=name: written(folder, name, found(f"{name}.inp"), FIRE),
            seconds,
            arguments.seeds,
        )
    yield "ky4", ky4, 60, 1
    yield "large", lambda: large(folder), 60, 1


def main(folder):
    parser = parser_with_networks(__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--only", nargs="+", metavar="NAME")
    arguments = parser.parse_args()
    print(
        f"{'problem':14}{'limit':>6}{'seeds':>6}{'median':>14}{'least':>14}{'most':>14}"
        f"{'CPU s':>8}{'peak MB':>9}"
    )
    for name, make, seconds, seeds in problems(parser, arguments, folder):
        if name in (arguments.only or [name]):
            problem = make()
            costs, times, peaks = zip(
                *(solve(problem, seconds, seed + 1) for seed in range(seeds)), strict=True
            )
            figures = "".join(f"{each(costs):14,.0f}" for each in (statistics.median, min, max))
            print(
                f"{name:14}{seconds:6}{seeds:6}{figures}{statistics.median(times):8.1f}{max(peaks):9.0f}",
                flush=True,
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
