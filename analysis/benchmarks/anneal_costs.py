"""The costs that `anneal` reaches, through `sweep`: the median of five seeds, beside one run of ILS+.

    python analysis/benchmarks/anneal_costs.py [--networks DIR] [SWEEP FLAGS, such as --jobs 2]

It takes 70 CPU minutes, and goes on where it stopped. ILS+ runs on the networks of 24 periods, with the same
engine. The held-out networks are generated with a seed that was not used while the search was tuned.
"""

import subprocess
import sys
from pathlib import Path

from reference_networks import find_networks, parser_with_networks

import wdnd_hpc

HERE = Path(__file__).parent
RESULTS = HERE / "results-anneal"
SMALL = ("two-loop.toml", "hanoi.toml")
LARGE = ("fossolo.toml", "modena.toml", "balerma.toml")
DAILY = tuple(f"day-{pipes}.inp" for pipes in (100, 198, 199, 499, 1009))
HELD_OUT = ((150, 0.20), (600, 0.10), (1500, 0.20), (4000, 0.15))
"""Pipes, and meshedness."""
HELD_OUT_SEED = 2027


def run(*arguments):
    command = [sys.executable, "-m", "wdnd_hpc", *map(str, arguments)]
    ran = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if ran.returncode:  # the command has said why
        sys.exit(ran.returncode)
    return ran.stdout


def sweep(instances, algorithm, seeds, limits, more_flags):
    flags = ["--instances", *instances, "--algorithms", algorithm, "--seeds", seeds, "--time-limits", *limits]
    run("sweep", *flags, "--results", RESULTS, *more_flags)


def held_out_networks():
    flags = ["--seed", HELD_OUT_SEED, "--out", HERE / "results-networks"]
    return [
        run("generate", "--pipes", pipes, "--meshedness", mesh, *flags).strip() for pipes, mesh in HELD_OUT
    ]


def table():
    done = wdnd_hpc.load_results(RESULTS).query("status == 'done'")
    costs = done.groupby(["algorithm", "instance", "time_limit"])["cost"]
    medians, spreads = costs.median(), 100 * (costs.max() / costs.min() - 1)
    summary = medians["anneal"].unstack().add_suffix(" s")
    summary["spread %"] = spreads["anneal"].groupby("instance").last()
    summary["ils+ 60 s"] = medians["ils+"].groupby("instance").last()
    return summary


if __name__ == "__main__":
    parser = parser_with_networks(__doc__)
    arguments, sweep_flags = parser.parse_known_args()
    small, large, daily = (find_networks(parser, arguments.networks, each) for each in (SMALL, LARGE, DAILY))
    held_out = held_out_networks()
    sweep(small, "anneal", 5, [1, 5], sweep_flags)
    sweep([*daily, *large, *held_out], "anneal", 5, [1, 10, 60], sweep_flags)
    sweep([*daily, *held_out], "ils+", 1, [60], sweep_flags)
    print(table().to_string(float_format=lambda x: f"{x:,.2f}" if x < 100 else f"{x:,.0f}", na_rep=""))
