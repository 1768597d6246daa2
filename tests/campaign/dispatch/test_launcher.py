import os
import shutil
import subprocess
import sys

import pytest

from wdnd_hpc.campaign.dispatch import launcher
from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.errors import InputError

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


@pytest.mark.parametrize(
    ("variables", "jobs", "is_terminal", "is_launched"),
    [
        ({}, 2, False, False),
        ({"PMI_SIZE": "4"}, 2, False, False),
        ({"PMIX_RANK": "0"}, None, True, False),
        ({}, None, False, True),  # a script that srun started
        ({"SLURM_TASK_PID": str(os.getpid())}, 2, False, True),
        ({"OMPI_COMM_WORLD_SIZE": "4"}, 2, False, True),
        ({"PMI_SIZE": "4", "MPI_LOCALNRANKS": "4"}, 2, False, True),
    ],
)
def test_a_step_that_is_only_inherited_is_no_launcher(monkeypatch, variables, jobs, is_terminal, is_launched):
    def load_mpi(variable):
        raise InputError("MPI was loaded")

    monkeypatch.setattr(os, "environ", {"SLURM_STEP_NUM_TASKS": "4", "SLURM_TASK_PID": "1"} | variables)
    monkeypatch.setattr(os, "isatty", lambda _: is_terminal)
    monkeypatch.setattr(launcher, "_load_mpi", load_mpi)
    if is_launched:
        with pytest.raises(InputError, match="MPI was loaded"), launcher.open_transport(jobs, Stop()):
            pass
    else:
        with launcher.open_transport(jobs, Stop()) as transport:
            assert transport.size == (jobs or launcher.usable_cores())


def test_on_a_cray_its_own_library_is_the_one_that_is_tried(bench, wdnd):
    (bench.home / "lib-abi-mpich").mkdir()
    bench.write("no library", "lib-abi-mpich/libmpi.so.12")
    finished = wdnd("sweep", env=os.environ | {"CRAY_MPICH_DIR": str(bench.home), "PMI_SIZE": "3"})
    assert finished.returncode == 2
    assert "lib-abi-mpich/libmpi.so.12" in finished.stderr
