"""An index of the run files in one folder, which saves opening each.

It is never the truth. An entry counts only while its run file has the same stamp, and an index that cannot
be read or written is done without.
"""

import hashlib
import io
import json
import sys
from contextlib import suppress
from itertools import chain
from pathlib import Path

from wdnd_hpc.campaign.store.entry import Entry
from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.store.reading import read_afresh
from wdnd_hpc.write.atomic import write_atomically

_VERSION = 1
"""Raise it with any change to `Entry`."""
_SEAL_SIZE = 32


def _seal(folder: ResultsFolder, runs: Path, body: bytes | memoryview) -> bytes:
    """It also tells an index of another version, or of another folder, from this one."""
    seal = hashlib.sha256(f"{_VERSION} {runs.relative_to(folder.root)}".encode(errors="replace"))
    seal.update(body)
    return seal.digest()


def read_index(folder: ResultsFolder, runs: Path) -> dict[int, Entry]:
    """By seed."""
    try:
        data = read_afresh(folder.index(runs))
    except OSError:
        return {}
    if data[:_SEAL_SIZE] != _seal(folder, runs, memoryview(data)[_SEAL_SIZE:]):
        return {}
    stream = io.BytesIO(data)
    stream.seek(_SEAL_SIZE)
    texts, *columns = json.loads(stream.readline())
    texts = list(map(sys.intern, texts))
    return {seed: Entry(texts[text], stream.read(size)) for seed, text, size in zip(*columns, strict=True)}


def write_index(folder: ResultsFolder, runs: Path, entries: dict[int, Entry]) -> None:
    places: dict[str, int] = {}
    texts = [places.setdefault(entry.text, len(places)) for entry in entries.values()]
    head = json.dumps([list(places), list(entries), texts, [len(each.packed) for each in entries.values()]])
    body = b"".join(chain([head.encode(), b"\n"], (entry.packed for entry in entries.values())))
    with suppress(OSError):
        folder.index(runs).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(folder.index(runs), _seal(folder, runs, body) + body)
