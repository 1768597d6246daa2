import os
import shutil
import subprocess
import sys

import pytest

NO_LIBRARY = {"MPI4PY_LIBMPI": "/nowhere/libmpi.so"}


@pytest.mark.parametrize("variable", ["PMI_SIZE", "SLURM_STEP_NUM_TASKS"])
def test_a_launcher_from_another_mpi_is_detected(bench, wdnd, variable):
    if not shutil.which("mpirun"):
        pytest.skip("no MPI is installed")
    finished = wdnd("sweep", env=os.environ | {variable: "3"})
    assert finished.returncode == 2
    assert f"started 3 ranks ({variable})" in finished.stderr
    assert not bench.results.exists()


def test_a_launcher_without_an_mpi_library_is_explained(bench, wdnd):
    finished = wdnd("sweep", env=os.environ | NO_LIBRARY | {"PMI_SIZE": "3"})
    assert finished.returncode == 2
    assert "mpi4py cannot start" in finished.stderr


def test_one_rank_alone_works_and_its_dispatcher_imports_nothing_heavy(bench):
    program = """
import sys
from wdnd_hpc.cli import main
assert main(["sweep", "--jobs", "1"]) == 0
print(*sorted({"numba", "pandas", "wntr", "mpi4py", "scipy", "matplotlib"} & set(sys.modules)))
"""
    environment = os.environ | NO_LIBRARY | {"OMPI_COMM_WORLD_SIZE": "1"}
    finished = subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True
    )
    assert (finished.returncode, finished.stdout) == (0, "\n"), finished.stderr
