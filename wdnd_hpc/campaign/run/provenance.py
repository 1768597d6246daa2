"""Where, and with which versions, a run was made."""

import platform
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version

from llvmlite.binding import get_host_cpu_name


@cache
def this_environment() -> dict[str, str]:
    environment = {
        "host": platform.node(),
        "processor": f"{platform.machine()} {get_host_cpu_name()}",
        "python": platform.python_version(),
    }
    for package in ("wdnd-hpc", "numpy", "numba", "wntr", "epanet-plus"):
        with suppress(PackageNotFoundError):
            environment[package] = version(package)
    return environment
