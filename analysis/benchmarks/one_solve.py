"""What one `solve` costs besides its search: the wait before it starts, the overrun of its limit, and memory.

python analysis/benchmarks/one_solve.py
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

COMMAND = [sys.executable, "-m", "wdnd_hpc"]
LIMITS = {1000: 2, 10_000: 10}
"""Pipes, and seconds."""


def solve(network, algorithm, *limit):
    """The result, the wall seconds and the peak MB of the whole process."""
    began = time.perf_counter()
    arguments = [*COMMAND, "solve", network, "--algorithm", algorithm, "--json", *map(str, limit)]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        result = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return result, time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e6


def main(folder):
    print(f"{'pipes':>6} {'algorithm':10}{'whole run of 1 test (s)':>25}{'overrun (s)':>13}{'peak (MB)':>11}")
    for pipes, seconds in LIMITS.items():
        generate = [*COMMAND, "generate", "--pipes", str(pipes), "--out", folder]
        network = subprocess.run(generate, check=True, capture_output=True, text=True).stdout.strip()
        for algorithm in ("anneal", "ils+"):
            solve(network, algorithm, "--time-limit", 2)  # so that the kernels are cached
            _, shortest, _ = solve(network, algorithm, "--max-tests", 1)
            result, _, peak = solve(network, algorithm, "--time-limit", seconds)
            print(
                f"{pipes:6} {algorithm:10}{shortest:25.2f}{result['cpu_seconds'] - seconds:13.3f}{peak:11.0f}"
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
