"""The folder that a report is written into."""

from pathlib import Path

from wdnd_hpc.write.atomic import write_atomically

_LIST_OF_FILES = ".report-files"
_PARTS = ("tables", "figures")


def write_folder(folder: Path, files: dict[str, bytes]) -> None:
    """Write the files, and remove those of an earlier report that this one no longer has, but no others."""
    listing = folder / _LIST_OF_FILES
    earlier = set(listing.read_text(errors="replace").splitlines()) if listing.exists() else set()
    for part in _PARTS:
        (folder / part).mkdir(parents=True, exist_ok=True)
        for path in list((folder / part).iterdir()):
            if (name := f"{part}/{path.name}") in earlier and name not in files:
                path.unlink()
    write_atomically(listing, "\n".join(files).encode())
    for name, data in files.items():
        write_atomically(folder / name, data)
