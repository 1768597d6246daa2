"""Whether EPANET opens a file as it stands. Another process tries, since an untidied file can crash it."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from wdnd_hpc.epanet.library import library_path

_OPEN = """
import ctypes, sys
epanet, project = ctypes.CDLL(sys.argv[1]), ctypes.c_void_p()
epanet.EN_createproject(ctypes.byref(project))
code = epanet.EN_open(project, b"network.inp", b"report.txt", b"")
if code < 100:
    code = epanet.EN_openH(project)
epanet.EN_close(project)
sys.exit(code >= 100)
"""


def refusal(data: bytes) -> str | None:
    """EPANET's first complaint, if it refuses."""
    with tempfile.TemporaryDirectory(prefix="wdnd-", ignore_cleanup_errors=True) as name:
        folder, library = Path(name), Path(library_path())
        (folder / "network.inp").write_bytes(data)
        command: list[str | Path] = [
            sys.executable,
            "-I",
            "-S",
            "-c",
            _OPEN,
            library.absolute() if library.exists() else library,
        ]
        status = subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode
        report = folder / "report.txt"
        written = report.read_text(encoding="latin-1") if report.exists() else ""
    if status == 0:
        return None
    found = re.search(r"Error \d+: *([^\n]*?):?\s*\n", written)
    return " ".join(found[1].split()) if found else "it stops without a message"
