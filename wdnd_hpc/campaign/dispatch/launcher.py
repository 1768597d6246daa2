"""Finding out whether a launcher started this process, and so which transport to use."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from wdnd_hpc.campaign.dispatch.local import LocalTransport, usable_cores
from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.dispatch.transport import Transport
from wdnd_hpc.errors import InputError

if TYPE_CHECKING:
    from mpi4py import MPI

log = logging.getLogger(__name__)

# SLURM's comes last: under mpirun it counts the launcher's own daemons.
_SIZE_VARIABLES = ("OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")
_SET_BY_MPIRUN = ("OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "MPI_LOCALNRANKS")
_ADVICE = "Use the launcher and the library of one MPI, or leave the launcher out and use --jobs."


def _only_inherits_a_step(has_jobs: bool) -> bool:
    """Whether the ranks in the environment are those of a SLURM step that this process is no task of.

    They are passed on to all that is started in a shell from `srun --pty`, and to any job submitted there.
    """
    environment = os.environ
    if "SLURM_STEP_NUM_TASKS" not in environment or any(name in environment for name in _SET_BY_MPIRUN):
        return False
    return environment.get("SLURM_TASK_PID") != str(os.getpid()) and (has_jobs or os.isatty(0))


def _launched_ranks(has_jobs: bool) -> tuple[str, int]:
    """The number of ranks that the environment states, and the variable that states it."""
    if _only_inherits_a_step(has_jobs):
        return "", 1
    for variable in _SIZE_VARIABLES:
        if os.environ.get(variable, "").isdecimal():
            return variable, int(os.environ[variable])
    # A plain PMIx launcher states no size, but may have started many.
    return "PMIX_RANK", 0 if "PMIX_RANK" in os.environ else 1


def _point_to_cray_mpi() -> None:
    """Cray's library has a name that mpi4py does not look for, but comes with a stand-in for MPICH's."""
    if folder := os.environ.get("CRAY_MPICH_DIR"):
        stand_in = Path(folder, "lib-abi-mpich", "libmpi.so.12")
        if stand_in.exists():
            os.environ.setdefault("MPI4PY_LIBMPI", str(stand_in))


def _load_mpi(variable: str) -> ModuleType:
    """mpi4py's MPI, not yet initialised."""
    if variable != "OMPI_COMM_WORLD_SIZE":
        _point_to_cray_mpi()
    try:
        import mpi4py

        mpi4py.rc(initialize=False, finalize=True)
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        reason = ": ".join(str(error).splitlines()[:2])
        raise InputError(
            f"{variable} shows a launcher, but mpi4py cannot start ({reason}). "
            f"Load the module of your MPI, or name its library in MPI4PY_LIBMPI. {_ADVICE}"
        ) from error
    return MPI


def _communicator(has_jobs: bool) -> "MPI.Comm | None":
    variable, ranks = _launched_ranks(has_jobs)
    if ranks == 1:
        return None
    mpi = _load_mpi(variable)
    library = mpi.get_vendor()[0]
    # MPICH does not run alone under Open MPI's launcher, as other mismatches do: it aborts.
    if not mpi.Is_initialized() and (variable, library) != ("OMPI_COMM_WORLD_SIZE", "MPICH"):
        mpi.Init()
    seen = mpi.COMM_WORLD.size if mpi.Is_initialized() else 0
    if ranks and seen != ranks:
        raise InputError(
            f"The launcher started {ranks} ranks ({variable}), but mpi4py's library ({library}) "
            f"cannot see them: the two are not from the same MPI. {_ADVICE}"
        )
    return mpi.COMM_WORLD if seen > 1 else None


def _parent_has(variable: str) -> bool:
    with suppress(OSError):
        return f"\0{variable}=".encode() in b"\0" + Path(f"/proc/{os.getppid()}/environ").read_bytes()
    return False


def ranks_at_one_task(task: object) -> "MPI.Comm | None":
    """The ranks, if a launcher itself started them and gave each the same task.

    Otherwise they are someone's own farm of separate tasks, as when each rank is a script that picks a seed.
    """
    variable, ranks = _launched_ranks(has_jobs=True)
    if ranks == 1:
        return None
    if os.environ.get("SLURM_TASK_PID") != str(os.getpid()) and _parent_has(variable):
        log.info("The launcher started another program, which started this one. So it works alone.")
        return None
    communicator = _communicator(has_jobs=True)
    return (
        communicator if communicator and all(each == task for each in communicator.allgather(task)) else None
    )


@contextmanager
def transport_on(
    communicator: "MPI.Comm | None", jobs: int, stop: Stop, modules: Sequence[str] = ()
) -> Iterator[Transport | None]:
    """The workers. Every rank but 0 serves until rank 0 is done, and then gets None.

    They import `modules` without waiting for an errand.
    """
    transport: Transport
    if communicator is None:
        transport = LocalTransport(jobs, modules)
    else:
        from wdnd_hpc.campaign.dispatch.mpi import MpiTransport, relay

        if communicator.rank > 0:
            relay(communicator, stop, modules)
            yield None
            return
        transport = MpiTransport(communicator, stop)
    with closing(transport):
        yield transport


def open_transport(jobs: int | None, stop: Stop) -> AbstractContextManager[Transport | None]:
    """A launcher's ranks, or else local processes."""
    return transport_on(_communicator(jobs is not None), jobs or usable_cores(), stop)
