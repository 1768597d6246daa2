"""A copy of the package with one small kernel, run as users would run it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import wdnd_hpc

PROGRAM = (
    "import logging; logging.basicConfig(level='INFO'); from wdnd_hpc.outer import outer; print(outer(1))"
)
OUTER = """
from wdnd_hpc.compiled.kernel import kernel
from wdnd_hpc.inner import inner
outer = kernel(lambda x: inner(x))
"""
INNER = """
from wdnd_hpc.compiled.kernel import routine
inner = routine(lambda x: x + {})
"""


@pytest.fixture
def package(tmp_path):
    folder, source = tmp_path / "wdnd_hpc", Path(wdnd_hpc.__file__).parent
    shutil.copytree(source / "compiled", folder / "compiled", ignore=shutil.ignore_patterns("__pycache__"))
    (folder / "__init__.py").touch()
    (folder / "outer.py").write_text(OUTER)
    (folder / "inner.py").write_text(INNER.format(1))
    return folder


def run(package, count=1, first=""):
    """The answers of so many processes at once, and how many of them compiled."""
    variables = os.environ | {"XDG_CACHE_HOME": str(package.parent / "home"), "WDND_CACHE_DIR": ""}
    options = {"cwd": package.parent, "env": variables, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    processes = [subprocess.Popen([sys.executable, "-c", first + PROGRAM], **options) for _ in range(count)]
    outputs = [process.communicate(timeout=200) for process in processes]
    return {int(out) for out, _ in outputs}, sum(b"Compiling" in errors for _, errors in outputs)


def test_processes_compile_once_between_them_and_again_when_an_imported_file_changes(package):
    assert run(package, 3) == ({2}, 1)
    (package / "inner.py").write_text(INNER.format(10))
    assert run(package) == ({11}, 1)


def test_a_package_that_cannot_be_written_to_keeps_its_kernels_elsewhere(package):
    (package / "__pycache__").touch()  # a file in the folder's place stops root too
    assert run(package) == ({2}, 1)
    assert run(package) == ({2}, 0)


def test_a_damaged_cache_is_made_again(package):
    run(package)
    damaged = list(package.glob("__pycache__/kernels/*.nbc"))
    for file in damaged:
        file.write_bytes(file.read_bytes()[:100])
    assert damaged
    assert run(package) == ({2}, 1)


def test_old_code_is_not_run_after_new_code_could_not_be_written(package):
    run(package)
    (package / "inner.py").write_text(INNER.format(10))
    full_disk = "import numba.core.caching as c; c.IndexDataCacheFile._save_data = lambda *_: open('/', 'w');"
    assert run(package, first=full_disk) == ({11}, 1)
    assert run(package) == ({11}, 1)
