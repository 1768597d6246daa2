"""Run the examples of the README and the manual with the `wdnd-hpc` and `python` on the path.

    .ci/with-slurm python analysis/examples.py [PAGE ...]

Each page gets a copy of the folder in which the README's commands ran, with the town's files at its top.
Limits and core counts are cut to suit a small machine. It takes about five minutes.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

CHECKOUT = Path(__file__).parents[1]
OF_BENCHMARKS = ("networks", "study")
"""Pages whose commands are long measurements."""
BLOCK = re.compile(r"(?:Save this as `(\S+)`:\n\n)?^```(sh|python|toml)\n(.*?)^```", re.M | re.S)
CUTS = {
    r"^python3 -m venv .* && pytest.*": "true",
    r"^python3 -m venv .* && ": "",
    r"(--time-limit |time_limit=)\d\d+": r"\g<1>2",
    r"-n 64": "--oversubscribe -n 3",
    r"(--jobs|--cores|--ntasks)([ =])\d+": r"\1\g<2>2",
    r"SHARDS=40(.*)0-39": r"SHARDS=2\g<1>0-1 --cpus-per-task=2",
    r"(?<!\S)sbatch (--partition=\w+ )?": "sbatch --wait ",
    r"^seeds = 10": "seeds = 1",
    r"^time_limits = .*": "time_limits = [0.1]",
}
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def shortened(text):
    for pattern, replacement in CUTS.items():
        text = re.sub(pattern, replacement, text, flags=re.M)
    return text


def commands_of(name, language, text, folder):
    """Saves the block as a file, unless it is commands."""
    if language == "sh":
        return [text.strip()] if "$(" in text else text.splitlines()
    if name:
        commands = []
    elif language == "python":
        name, commands = "example.py", ["python example.py"]
    elif "network" in tomllib.loads(text):
        name, commands = "problem.toml", ["wdnd-hpc solve problem.toml --time-limit 2"]
    else:
        name, commands = "campaign.toml", ["wdnd-hpc sweep --seeds 1 --max-tests 100 --results tried"]
    (folder / name).write_text(text)
    return commands


def failures(page, folder):
    count = 0
    for name, language, text in BLOCK.findall(page.read_text()):
        for command in commands_of(name, language, shortened(text), folder):
            ran = subprocess.run(
                ["bash", "-ec", command], cwd=folder, env=os.environ | AS_ROOT, capture_output=True, text=True
            )
            print(f"{'FAILED' if ran.returncode else 'ok':8}{page.stem:16}{command}", flush=True)
            if ran.returncode:
                print(ran.stdout[-1000:], ran.stderr[-2000:], sep="\n", flush=True)
                count += 1
    return count


def main(scratch):
    pages = {page.stem: page for page in sorted(CHECKOUT.glob("docs/*.md")) if page.stem not in OF_BENCHMARKS}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pages", nargs="*", metavar="PAGE", help="such as bounds (default: all)")
    chosen = parser.parse_args().pages or pages
    if unknown := set(chosen) - set(pages):
        parser.error(f"there is no page {', '.join(sorted(unknown))}")
    first = shutil.copytree(CHECKOUT / "instances/town", scratch / "README")
    for name in ("instances", "slurm"):
        shutil.copytree(CHECKOUT / name, first / name, ignore=shutil.ignore_patterns("results"))
    count = failures(CHECKOUT / "README.md", first)
    return count + sum(failures(pages[name], shutil.copytree(first, scratch / name)) for name in chosen)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        sys.exit(main(Path(home)) > 0)
