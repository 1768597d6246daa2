"""Where compiled kernels are kept, and when they are stale.

Numba's own cache watches only the file of the kernel itself, and fails where it cannot write. This one
watches every kernel file that the kernel's file imports, and tries several folders.
"""

import getpass
import hashlib
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching
from platformdirs import user_cache_path

PACKAGE = Path(__file__).parents[1]
IMPORT = re.compile(r"^from wdnd_hpc\.([\w.]+) import", re.MULTILINE)


def _candidate_folders() -> Iterator[Path]:
    if chosen := os.environ.get("WDND_CACHE_DIR"):
        yield Path(chosen)
    yield PACKAGE / "__pycache__" / "kernels"
    installation = hashlib.sha256(bytes(PACKAGE)).hexdigest()[:12]
    yield user_cache_path("wdnd-hpc") / installation
    with suppress(OSError, KeyError):
        private = Path(tempfile.gettempdir()) / f"wdnd-hpc-{getpass.getuser()}"
        private.mkdir(mode=0o700, exist_ok=True)
        # The cache is code: another user's folder of that name must not be trusted.
        if not hasattr(os, "getuid") or private.lstat().st_uid == os.getuid():
            yield private / installation


@cache
def cache_folder() -> Path | None:
    """The first folder that can be written, if any."""
    for folder in _candidate_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


@cache
def _imported_files(file: Path) -> list[Path]:
    modules = IMPORT.findall(file.read_text(encoding="utf-8"))
    files = (PACKAGE.joinpath(*module.split(".")).with_suffix(".py") for module in modules)
    return [file for file in files if file.is_file()]


@cache
def source_stamp(file: Path) -> str:
    """A hash of a file and of the package's modules that it imports, at any depth."""
    reached = [file]
    for each in reached:
        reached.extend(other for other in _imported_files(each) if other not in reached)
    return hashlib.sha256(b"".join(each.read_bytes() for each in reached)).hexdigest()


class _Locator(caching.InTreeCacheLocator):
    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return source_stamp(Path(self._py_file))


class _Implementation(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _LabelledFiles(caching.IndexDataCacheFile):
    """Numba writes its index before the code, and uses file names again. After a failed write or a race, the
    index thus points at other code. So the code carries a label that says what it is.
    """

    def _label(self, key: Any) -> tuple[Any, ...]:
        return self._version, self._source_stamp, key

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (self._label(key), data))

    def load(self, key: Any) -> Any:
        found = super().load(key)
        return found[1] if found and found[0] == self._label(key) else None


class KernelCache(caching.FunctionCache):
    """A cache that a full disk or a damaged entry slows down, but does not stop."""

    _impl_class = _Implementation

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _LabelledFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged entry can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, data)
