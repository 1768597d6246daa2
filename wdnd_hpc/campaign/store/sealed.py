"""HDF5 files that are written whole, and carry a checksum so that damage never reaches the HDF5 library.

They are built and read in memory, so HDF5 takes none of the locks that fail on some cluster file systems.
"""

import hashlib
import io
from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np

from wdnd_hpc.campaign.store.folder import FORMAT_VERSION, refuse_newer
from wdnd_hpc.campaign.store.reading import read_afresh

_USER_BLOCK = 512
"""The bytes at the start of the file that HDF5 leaves to its user."""


class DamagedFileError(Exception):
    """The file is not as it was written."""


def _seal(image: bytes) -> bytes:
    checksum = hashlib.sha256(memoryview(image)[_USER_BLOCK:]).hexdigest()
    return f"wdnd-hpc run file, sha256 {checksum}\n".encode().ljust(_USER_BLOCK, b"\0")


def build_sealed(fill: Callable[[h5py.File], None]) -> bytes:
    """The bytes of a file with the contents that `fill` gives it."""
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=_USER_BLOCK, libver=("v108", "v108")) as file:
        file.attrs["format_version"] = FORMAT_VERSION
        fill(file)
    image = buffer.getvalue()
    return _seal(image) + image[_USER_BLOCK:]


def _format_version(file: h5py.h5f.FileID) -> int:
    """Several times as quick as `File.attrs`, which counts where thousands of files are read."""
    attribute, version = h5py.h5a.open(file, b"format_version"), np.zeros((), dtype=np.int64)
    if attribute.shape != ():
        raise ValueError(attribute.shape)
    attribute.read(version, h5py.h5t.NATIVE_INT64)
    return int(version)


def open_sealed(path: Path) -> h5py.File:
    image = read_afresh(path)
    is_sealed = image[:_USER_BLOCK] == _seal(image)
    try:
        # HDF5 has its own checksums on the little that is read here. A newer format may be sealed otherwise.
        file = h5py.File(h5py.h5f.open_file_image(image) if is_sealed else io.BytesIO(image), "r")
        version = _format_version(file.id)
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, OverflowError) as error:
        raise DamagedFileError("it is not a whole run file") from error
    refuse_newer(path, version)
    if not is_sealed:
        raise DamagedFileError("its checksum is wrong")
    return file
