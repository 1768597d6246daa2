"""From a campaign's paths and patterns to named instances."""

import glob
import os
import re
from pathlib import Path

from wdnd_hpc.errors import InputError
from wdnd_hpc.read.text import decode, read_bytes
from wdnd_hpc.text.messages import some, warn

_NAMES_A_NETWORK = re.compile(r"""^\W*network["']?\s*=""", re.MULTILINE)


def name_of(path: Path) -> str:
    """The stem, as valid text even if its bytes are not."""
    return os.fsencode(path.stem).decode(errors="replace")


def _matches(pattern: str, home: Path) -> list[Path]:
    path = home / Path(pattern).expanduser()
    if path.is_dir():
        return sorted(path.glob("[!.]*.[iI][nN][pP]"))
    if os.path.lexists(path):
        return [path]
    found = glob.glob(str(Path(pattern).expanduser()), root_dir=home, recursive=True)  # noqa: PTH207
    return sorted(home / each for each in found if not (home / each).is_dir())


def _is_problem_file(path: Path) -> bool:
    try:
        return path.is_file() and bool(_NAMES_A_NETWORK.search(decode(read_bytes(path)).content))
    except (InputError, OSError):
        return False


def _passed_over(folder: Path, taken: set[Path]) -> str:
    """A sentence on the problem files in a folder that are not instances, or nothing."""
    files = sorted(folder.glob("[!.]*.[tT][oO][mM][lL]")) if folder.is_dir() else []
    if not (names := [path.name for path in files if path.resolve() not in taken and _is_problem_file(path)]):
        return ""
    return (
        f"The folder {folder} stands for its .inp files, with the default prices and limits. "
        f"Its problem files are passed over: {some(names)}. Name them to run them: {folder / '*.toml'}"
    )


def find_instances(
    patterns: list[str], home: Path, campaign_file: Path | None, results: Path
) -> dict[str, Path]:
    """Files by stem. A folder stands for its .inp files. Nothing matches the campaign or its own copies."""
    own_file, copies = campaign_file and campaign_file.resolve(), results.resolve() / "problems"
    found: dict[str, tuple[str, Path]] = {}
    for pattern in patterns:
        paths = _matches(pattern, home)
        paths = [
            path for path in paths if path.resolve() != own_file and copies not in path.resolve().parents
        ]
        if not paths:
            advice = _passed_over(home / Path(pattern).expanduser(), set()) or (
                "Name .inp or problem files under `instances` in a campaign file, or with --instances."
            )
            raise InputError(f"There is no instance at {home / pattern}. {advice}")
        for path in paths:
            name = name_of(path)
            # Exported designs are named by instance, on file systems that may ignore case.
            _, first = found.setdefault(name.casefold(), (name, path))
            if first.resolve() != path.resolve():
                raise InputError(
                    f"{first} and {path} would both be the instance {name!r}. Rename one, or leave one out."
                )
    taken = {path.resolve() for _, path in found.values()}
    for pattern in patterns:
        if doubt := _passed_over(home / Path(pattern).expanduser(), taken):
            warn(doubt)
    return dict(sorted(found.values()))
