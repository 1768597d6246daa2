"""Makes the small results folders of the present format version, which every later release must read.

    python -m tests.campaign.store.make_fixture

Run it once when `FORMAT_VERSION` rises. The folders of released versions are never made again.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from wdnd_hpc.campaign.store.folder import FORMAT_VERSION
from wdnd_hpc.campaign.store.run_file import encode_run, read_run

HERE = Path(__file__).parent
CAMPAIGN = """
instances = ["town.inp", "empty.inp"]
algorithms = ["ils+", "odd"]
seeds = 1
max_tests = [100, 400]
engine = "epanet"

[variants.odd]
algorithm = "unruly:Faulty"
"""


def _anonymise(results):
    for path in results.rglob("*.h5"):
        run = read_run(path)
        run.summary.provenance[0]["host"] = "example"
        path.write_bytes(encode_run(run, len(run.best)))
    for path in results.rglob("*.failed.json"):
        text = path.read_text()
        path.write_text(text[: text.index('"traceback"')] + '"traceback": ""\n}\n')


def make(target, *flags):
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        for source in ("town.inp", "unruly.py"):
            shutil.copy(HERE.parent / source, home)
        (home / "empty.inp").touch()
        (home / "campaign.toml").write_text(CAMPAIGN)
        command = [sys.executable, "-m", "wdnd_hpc"]
        subprocess.run([*command, "sweep", "--jobs", "1", *flags], cwd=home, check=False)
        _anonymise(home / "results")
        shutil.copytree(home / "results", target)
        (target / "export.csv").write_bytes(subprocess.check_output([*command, "export"], cwd=home))


def main():
    make(HERE / f"format-{FORMAT_VERSION}")
    for engine in ("native", "epanet"):
        flags = ["--instances", "town.inp", "--algorithms", "anneal", "ils+", "--engine", engine]
        make(HERE / f"checkpoints-{FORMAT_VERSION}" / engine, *flags)


if __name__ == "__main__":
    main()
