"""The costs that `anneal` reaches, through `sweep`: the median of five seeds, beside the figures to beat.

    python analysis/benchmarks/anneal_costs.py [SWEEP FLAGS, such as --jobs 2]

It takes 65 CPU minutes, and goes on where it stopped. The held-out networks are generated with a seed that
was not used while the search was tuned, and are set beside one run of ILS+ on the native engine.
"""

import subprocess
import sys
from pathlib import Path

import pandas as pd

import wdnd_hpc

HERE = Path(__file__).parent
SHARED, RESULTS = HERE.parents[2] / "shared" / "networks", HERE / "results-anneal"
HELD_OUT = ((150, 0.20), (600, 0.10), (1500, 0.20), (4000, 0.15))
"""Pipes, and meshedness."""
HELD_OUT_SEED = 2027


def run(*arguments):
    command = [sys.executable, "-m", "wdnd_hpc", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def sweep(instances, algorithm, seeds, limits):
    flags = ["--instances", *instances, "--algorithms", algorithm, "--seeds", seeds, "--time-limits", *limits]
    run("sweep", *flags, "--results", RESULTS, *sys.argv[1:])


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
    return summary.join(pd.read_csv(HERE / "costs_to_beat.csv", index_col="instance"))


if __name__ == "__main__":
    held_out = held_out_networks()
    classics = [SHARED / f"{name}.toml" for name in ("fossolo", "modena", "balerma")]
    sweep([SHARED / "two-loop.toml", SHARED / "hanoi.toml"], "anneal", 5, [1, 5])
    sweep([*sorted(SHARED.glob("day-*.inp")), *classics, *held_out], "anneal", 5, [1, 10, 60])
    sweep(held_out, "ils+", 1, [60])
    print(table().to_string(float_format=lambda x: f"{x:,.2f}" if x < 100 else f"{x:,.0f}", na_rep=""))
