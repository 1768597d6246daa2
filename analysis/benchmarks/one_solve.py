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


def solve(network, algorithm, seconds):
    """The wall seconds until the first test is reported, the overrun of the limit, and the peak MB."""
    began = time.perf_counter()
    arguments = [*COMMAND, "solve", network, "--algorithm", algorithm, "--json", "--time-limit", str(seconds)]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if "%:" in line)
        wait = time.perf_counter() - began
        result = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return wait, result["cpu_seconds"] - seconds, usage.ru_maxrss * 1024 / 1e6


def main(folder):
    print(" pipes algorithm  first test (s)  overrun (s)  peak (MB)")
    for pipes, seconds in LIMITS.items():
        generate = [*COMMAND, "generate", "--pipes", str(pipes), "--out", folder]
        network = subprocess.run(generate, check=True, capture_output=True, text=True).stdout.strip()
        for algorithm in ("anneal", "ils+"):
            solve(network, algorithm, 2)  # so that the kernels are cached
            wait, overrun, peak = solve(network, algorithm, seconds)
            print(f"{pipes:6} {algorithm:10}{wait:15.2f}{overrun:13.3f}{peak:11.0f}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
