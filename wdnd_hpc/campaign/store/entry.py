"""The figures of a run, packed so that a million runs fit in memory and in an index."""

import json
import os
import struct
import sys
from functools import lru_cache
from typing import Any, NamedTuple, Self

from wdnd_hpc.campaign.store.records import Identity
from wdnd_hpc.campaign.store.run_file import Figures, RunSummary
from wdnd_hpc.campaign.tasks import Limit
from wdnd_hpc.model import Floats

_STAMP = struct.Struct("<2Q2q")
_HEAD = struct.Struct(f"<{_STAMP.size}s2q")
_ROW = struct.Struct("<dq d?2d4q2d h")


def stamp_of(status: os.stat_result) -> bytes:
    """What changes whenever a file is written or replaced. No program can set `ctime`."""
    return _STAMP.pack(status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


class _Shared(NamedTuple):
    conditions: Identity
    provenance: list[dict[str, str]]
    reasons: list[str]


@lru_cache(maxsize=4096)
def _decoded(text: str) -> _Shared:
    identity, provenance, reasons = json.loads(text)
    return _Shared(Identity.model_validate(identity), provenance, reasons)


_limit = lru_cache(maxsize=4096)(lambda seconds, tests: Limit(seconds or None, tests or None))


def _figures(row: tuple[Any, ...], reason: str) -> Figures:
    return tuple.__new__(Figures, (*row[2:-1], reason, row[-1]))


class Entry(NamedTuple):
    """A `RunSummary` less its trace, with the stamp of the file that it is of."""

    text: str
    """What many runs have in common, as JSON."""
    packed: bytes
    """A head, a row for each result, and one for where the run stands."""

    @classmethod
    def of(cls, summary: RunSummary, stamp: bytes) -> Self:
        assert summary.latest is not None, "a run is stored with its first checkpoint"
        rows = summary.results | {Limit(): summary.latest}
        conditions = summary.identity.model_dump() | {"seed": 0}
        text = json.dumps([conditions, summary.provenance, [figures.reason for figures in rows.values()]])
        head = _HEAD.pack(stamp, summary.identity.seed, summary.checkpoints_saved)
        body = (
            _ROW.pack(limit.time_limit or 0, limit.max_tests or 0, *figures[:-2], figures.rules)
            for limit, figures in rows.items()
        )
        return cls(sys.intern(text), head + b"".join(body))

    @property
    def seed(self) -> int:
        return _HEAD.unpack_from(self.packed)[1]

    @property
    def checkpoints_saved(self) -> int:
        return _HEAD.unpack_from(self.packed)[2]

    @property
    def conditions(self) -> Identity:
        """Its identity, with the seed 0."""
        return _decoded(self.text).conditions

    @property
    def results(self) -> dict[Limit, Figures]:
        rows = _ROW.iter_unpack(self.packed[_HEAD.size : -_ROW.size])
        reasons = _decoded(self.text).reasons
        return {_limit(*row[:2]): _figures(row, reason) for row, reason in zip(rows, reasons, strict=False)}

    @property
    def latest(self) -> Figures:
        return _figures(_ROW.unpack(self.packed[-_ROW.size :]), _decoded(self.text).reasons[-1])

    def summary(self, trace: Floats) -> RunSummary:
        identity = self.conditions.model_copy(update={"seed": self.seed})
        provenance = _decoded(self.text).provenance
        return RunSummary(identity, self.results, self.latest, provenance, trace, self.checkpoints_saved)
