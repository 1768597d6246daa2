"""How long the kernels take to compile from cold, and whether their hot loops are vector instructions.

    python analysis/benchmarks/compiled_code.py

The instructions are counted in the x86 assembly of the kernel that ILS+ spends its time in.
"""

import os
import re
import tempfile
from pathlib import Path

NETWORK = Path(__file__).parents[2] / "instances" / "SYN-MP-2-1.inp"
ARITHMETIC = re.compile(
    r"^\s+v(?:add|sub|mul|div|sqrt|max|min|fn?m(?:add|sub)\d+)([ps])[sd]\s(.*)$", re.MULTILINE
)
FUNCTION = re.compile(
    r"^_ZN8wdnd_hpc10hydraulics6native\d+[a-z_]+?\d+([a-z_]+)B\S*:$(.*?)\.Lfunc_end", re.M | re.S
)


def main():
    import wdnd_hpc
    from wdnd_hpc.compiled.kernel import compilation
    from wdnd_hpc.hydraulics.native.engine import _change_each

    for algorithm in ("anneal", "ils+"):
        before = compilation.wall_seconds
        wdnd_hpc.solve(wdnd_hpc.load_problem(NETWORK), algorithm=algorithm, max_tests=50_000)
        print(f"compiling for {algorithm}: {compilation.wall_seconds - before:.1f} s")
    print(f"in all: {compilation.wall_seconds:.1f} s\n\n{'arithmetic in':24}{'8 lanes':>8}{'other':>8}")
    (assembly,) = _change_each.inspect_asm().values()
    for name, body in FUNCTION.findall(assembly):
        found = [kind == "p" and "ymm" in operands for kind, operands in ARITHMETIC.findall(body)]
        if found:
            print(f"{name:24}{sum(found):8}{len(found) - sum(found):8}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as empty:
        os.environ["WDND_CACHE_DIR"] = empty
        main()
