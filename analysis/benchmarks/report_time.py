"""How long `wdnd-hpc report` takes on a campaign of the paper's size: 12,000 tasks on 150 networks.

    python analysis/benchmarks/report_time.py

The networks are the real stand-ins and the files have the real format, but the costs in them are made up.
"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.store.problems import copy_problem
from wdnd_hpc.campaign.store.records import Identity, InstanceRecord
from wdnd_hpc.campaign.store.run_file import Figures, RunSummary, StoredRun, encode_run
from wdnd_hpc.campaign.tasks import Limit, RunKey
from wdnd_hpc.generate.network import generate_network
from wdnd_hpc.generate.recipe import SUITE, recipe_named
from wdnd_hpc.load import load_problem

ALGORITHMS, SEEDS, SECONDS = ("ils", "ils+"), range(1, 11), (60.0, 180.0, 300.0, 600.0)
TRACE_POINTS = 300


def store_instance(folder, name):
    network = folder.root.parent / f"{name}.inp"
    network.write_text(generate_network(recipe_named(name)))
    problem = load_problem(network)
    stored = copy_problem(folder, name, problem)
    size = problem.network.link_count * problem.network.period_count
    record = InstanceRecord(
        name=name, problem_file=stored, problem_hash=name, source_hash=name, engine="native", size=size
    )
    record.write(folder.instance_record(name))
    return problem


def store_run(folder, problem, key, rng):
    design = problem.uniform(4)
    seconds = np.geomspace(0.01, SECONDS[-1], TRACE_POINTS)
    costs = problem.cost(design) * rng.lognormal(0, 0.03) * (1 + seconds**-0.5)
    results = {}
    for limit in SECONDS:
        cost, tested = costs[seconds <= limit][-1], int(1000 * limit)
        figures = Figures(
            cost, True, 20.0, 2.0, tested // 50, tested, tested // 8, 11 * tested, limit, limit, ""
        )
        results[Limit(time_limit=limit)] = figures
    identity = Identity(
        **key._asdict(), problem_hash=key.instance, base="ils", parameters={}, engine="native"
    )
    summary = RunSummary(
        identity, results, figures, [{"host": "node"}], np.c_[seconds, 1000 * seconds, costs]
    )
    path = folder.run_file(key)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(encode_run(StoredRun(summary, dict.fromkeys(results, design), design), len(design)))


def fabricate(root):
    folder, rng = ResultsFolder(root), np.random.default_rng(1)
    folder.create()
    for name in SUITE:
        problem = store_instance(folder, name)
        for algorithm in ALGORITHMS:
            for seed in SEEDS:
                store_run(folder, problem, RunKey(name, algorithm, seed), rng)


def timed_report(results, label):
    before = os.times()
    command = [sys.executable, "-m", "wdnd_hpc", "report", results]
    report = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True)
    _, _, user, system, wall = np.subtract(os.times(), before)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10
    print(report.stdout.splitlines()[0])
    print(f"report, {label}: {wall:.1f} s ({user + system:.1f} CPU s), {megabytes} MB in the largest process")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        results = Path(scratch) / "results"
        fabricate(results)
        timed_report(results, "building the folder's index")
        timed_report(results, "with the index")


if __name__ == "__main__":
    main()
