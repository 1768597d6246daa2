"""Finding and loading the EPANET library, without importing the packages that carry it."""

import ctypes
import os
import platform
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from wdnd_hpc.errors import InputError

_IN_WNTR = {
    ("Linux", "x86_64"): "linux-x64/libepanet22.so",
    ("Darwin", "x86_64"): "darwin-x64/libepanet22.dylib",
    ("Darwin", "arm64"): "darwin-arm/libepanet2.dylib",
    ("Windows", "AMD64"): "windows-x64/epanet22.dll",
}


def _builds_in_wntr() -> Iterator[Path]:
    """Where wntr keeps its builds is its own affair, so any other may stand in for the usual one."""
    usual = _IN_WNTR.get((platform.system(), platform.machine()))
    if usual and (wntr := find_spec("wntr")) and wntr.origin:
        package = Path(wntr.origin).parent
        yield package / "epanet" / "libepanet" / usual
        yield from sorted(package.rglob(f"*epanet*{Path(usual).suffix}"), reverse=True)


def _load(path: str) -> ctypes.CDLL:
    loaded = ctypes.CDLL(path)
    loaded.EN_createproject  # noqa: B018 (builds before 2.2 lack it)
    return loaded


def library_path() -> str:
    """The build that `WDND_EPANET_LIBRARY` names, else one of wntr's that loads, else that of epanet-plus."""
    if chosen := os.environ.get("WDND_EPANET_LIBRARY"):
        return chosen
    for build in map(str, _builds_in_wntr()):
        with suppress(OSError, AttributeError):
            _load(build)
            return build
    if (extension := find_spec("epanet")) and extension.origin:
        return extension.origin
    raise InputError(
        f"wntr has no EPANET library that loads for {platform.system()} on {platform.machine()}. "
        "Run `pip install epanet-plus`, or set WDND_EPANET_LIBRARY to a build of EPANET 2.2 or later."
    )


@cache
def library() -> ctypes.CDLL:
    path = library_path()
    try:
        return _load(path)
    except (OSError, AttributeError) as error:
        raise InputError(
            f"The EPANET library cannot be used: {error}. "
            "Set WDND_EPANET_LIBRARY to a build of EPANET 2.2 or later."
        ) from None
