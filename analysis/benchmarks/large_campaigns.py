"""What `status`, a restart and `export` take on large finished campaigns.

    python analysis/benchmarks/large_campaigns.py [RUNSxLIMITS ...]

The run files of the first campaign are copies of a real one, and it is also read without an index. Those of
the others are empty, and the index holds the real one's figures: no reader may open them.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.plan.plan import Plan, Shard
from wdnd_hpc.campaign.plan.settings import load_campaign
from wdnd_hpc.campaign.store.entry import Entry, stamp_of
from wdnd_hpc.campaign.store.index import write_index
from wdnd_hpc.campaign.store.run_file import read_summary
from wdnd_hpc.campaign.store.sealed import build_sealed, open_sealed

NETWORK = min(Path(__file__).parents[2].glob("instances/*.inp"), key=lambda path: path.stat().st_size)
SIZES = ["3000x4", "30000x4", "250000x4", "1000000x1"]
INSTANCES, ALGORITHMS = 125, 2


def first_attempts(limits):
    """One for each instance and algorithm of ./campaign.toml."""
    return list(Plan(load_campaign(None, {"seeds": 1, "max_tests": limits}), Shard(), False).begin())


def copy_run(template, identity, path):
    def fill(file):
        with open_sealed(template) as source:
            file.attrs.update(source.attrs)
            for name in source:
                source.copy(name, file)
        file.attrs["identity"] = np.bytes_(identity.encode())

    path.write_bytes(build_sealed(fill))


def fill_folder(attempt, seeds, template, is_real):
    runs, entries = attempt.folder.run_file(attempt.identity.key).parent, {}
    runs.mkdir(parents=True, exist_ok=True)
    summary = read_summary(template)
    for seed in range(1, seeds + 1):
        path, identity = runs / f"seed-{seed}.h5", attempt.identity.model_copy(update={"seed": seed})
        if is_real:
            copy_run(template, identity, path)
        else:
            path.write_bytes(b"")
            entries[seed] = Entry.of(replace(summary, identity=identity), stamp_of(path.stat()))
    if entries:
        write_index(attempt.folder, runs, entries)


def measure(label, command, expected):
    began = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        child = subprocess.Popen([sys.executable, "-m", "wdnd_hpc", *command], stdout=output, stderr=output)
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - began
        output.seek(0)
        assert status == 0
        assert any(expected in line for line in output)
    cpu = usage.ru_utime + usage.ru_stime
    print(f"  {label}: {wall:.1f} s, {cpu:.1f} s of CPU, {usage.ru_maxrss / 1024:.0f} MiB", flush=True)


def campaign(size, is_real):
    runs, limit_count = map(int, size.split("x"))
    seeds, limits = runs // INSTANCES // ALGORITHMS, [100 * (k + 1) for k in range(limit_count)]
    Path("campaign.toml").write_text(f"seeds = {seeds}\nmax_tests = {limits}\n")
    attempts = first_attempts(limits)
    attempts[0](Stop())
    template = Path(shutil.move(attempts[0].folder.run_file(attempts[0].identity.key), "template.h5"))
    for attempt in attempts:
        fill_folder(attempt, seeds, template, is_real)
    done = f"{runs * limit_count:,} done"
    print(f"{runs:,} runs, {runs * limit_count:,} tasks")
    if is_real:
        measure("status, making the index", ["status"], done)
    measure("restart", ["sweep"], done)
    measure("status", ["status"], done)
    measure("one shard of 100", ["sweep", "--shard", "7/100"], " 0 waiting")
    measure("export", ["export"], ",done,")
    shutil.rmtree("results")


def main():
    with tempfile.TemporaryDirectory() as home:
        os.chdir(home)
        Path("instances").mkdir()
        for number in range(INSTANCES):
            shutil.copy(NETWORK, f"instances/network-{number}.inp")
        for size in sys.argv[1:] or SIZES:
            campaign(size, is_real=size == SIZES[0])


if __name__ == "__main__":
    main()
