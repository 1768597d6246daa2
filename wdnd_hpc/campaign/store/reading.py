"""Reading a file that another node may be replacing."""

import errno
import time
from pathlib import Path

_PAUSES = (0.0, 0.05, 0.2, 1.0)


def read_afresh(path: Path) -> bytes:
    """NFS gives ESTALE for a file that was replaced after it was looked up. Another look finds the new."""
    for pause in _PAUSES:
        try:
            return path.read_bytes()
        except OSError as error:
            if error.errno != errno.ESTALE:
                raise
        time.sleep(pause)
    return path.read_bytes()
