"""How soon `solve` heeds a time limit or a signal on a utility model, and its peak memory.

python analysis/benchmarks/town_stops.py [TOWN] [--networks DIR]
"""

import os
import signal
import subprocess
import sys
import time
import warnings

import numpy as np
from reference_networks import find_networks, parser_with_networks

import wdnd_hpc

SECONDS, DELAYS = 10, (1.0, 2.3, 4.1)


def looks(path):
    """The most CPU seconds between two looks at the limit and the signals, and the limit's overrun."""
    times = []
    result = wdnd_hpc.solve(path, time_limit=SECONDS, on_progress=lambda now: times.append(now.cpu_seconds))
    return np.diff(times).max(), result.cpu_seconds - SECONDS


def after_signal(path, delay):
    """The wall seconds from a SIGTERM to the end of the process, and its peak MB."""
    command = [sys.executable, "-m", "wdnd_hpc", "solve", path, "--time-limit", "600"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if "best cost" in line)
        time.sleep(delay)
        process.send_signal(signal.SIGTERM)
        sent = time.perf_counter()
        usage = os.wait4(process.pid, 0)[2]
    return time.perf_counter() - sent, usage.ru_maxrss * 1024 / 1e6


def main():
    parser = parser_with_networks(__doc__)
    parser.add_argument("town", nargs="?", default="net6")
    arguments = parser.parse_args()
    (path,) = find_networks(parser, arguments.networks, [f"towns/{arguments.town}.toml"])
    warnings.simplefilter("ignore")
    gap, overrun = looks(path)
    print(f"longest between looks {gap:.2f} s; overrun with EPANET's confirmation {overrun:.2f} s")
    for delay in DELAYS:
        print("from a signal to the end {:.2f} s; {:.0f} MB".format(*after_signal(path, delay)), flush=True)


if __name__ == "__main__":
    main()
