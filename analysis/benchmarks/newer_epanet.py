"""Size public models, and judge each model that is written on EPANET 2.3.

    python analysis/benchmarks/newer_epanet.py [--networks DIR] [--time-limit S] [--bare] [--only NAME ...]

It sizes wntr's Net1 and Net2, and the six towns by their problem files. With --bare it takes every
model of both collections as it is, with --pressure-at customers and --allow-existing.
It needs the test extras, which bring 2.3.
"""

import json
import os
import subprocess
import sys
import tempfile
from importlib.metadata import files
from importlib.util import find_spec
from pathlib import Path

from reference_networks import find_networks, parser_with_networks

TOWNS = ("net3", "c-town", "l-town", "ky2", "ky4", "net6")
LIBRARY = Path(find_spec("wntr").origin).parent / "library" / "networks"
FLAGS = ["--pressure-at", "customers", "--allow-existing"]


def run(*arguments, **environment):
    command = [sys.executable, "-m", "wdnd_hpc", *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)
    return json.loads(done.stdout), done.stderr.strip().rpartition("\n")[2]


def main(out):
    parser = parser_with_networks(__doc__)
    parser.add_argument("--time-limit", default="10")
    parser.add_argument("--bare", action="store_true")
    parser.add_argument("--only", nargs="+", metavar="NAME")
    arguments = parser.parse_args()
    newer = next(str(file.locate()) for file in files("owa-epanet") if str(file) == "epanet/libepanet2.so")
    towns = find_networks(
        parser, arguments.networks, [f"towns/{name}.{'inp' if arguments.bare else 'toml'}" for name in TOWNS]
    )
    for path in [*sorted(LIBRARY.glob("*.inp" if arguments.bare else "Net[12].inp")), *towns]:
        if path.stem not in (arguments.only or [path.stem]):
            continue
        flags = FLAGS if path.suffix == ".inp" else []
        result, last_line = run("solve", path, *flags, "--time-limit", arguments.time_limit, "--out", out)
        if not result["feasible"]:
            print(f"{path.parent.name}/{path.name}: {last_line}", flush=True)
            continue
        verdict, _ = run("check", path, *flags, "--design", out, WDND_EPANET_LIBRARY=newer)
        fine = any("five-minute" in each for each in result["warnings"])
        print(
            f"{path.parent.name}/{path.name}: {result['cost']:,.0f} on {result['engine']}; lowest pressure "
            f"{result['min_pressure_m']:.3f} m, on 2.3 {verdict['min_pressure_m']:.3f} m; "
            f"{'holds' if verdict['feasible'] else verdict['violations'][:2]}"
            f"{'; misses at five minutes' * fine}",
            flush=True,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch, "sized.inp"))
