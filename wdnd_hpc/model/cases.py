"""Steady states that must hold as well as the normal day."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from wdnd_hpc.model.limits import Limits
from wdnd_hpc.model.types import Floats, Indices

NONE = -1


@dataclass(frozen=True, eq=False)
class CaseSet:
    """Cases that differ only in one hydrant or one closed pipe, so that thousands take little room."""

    kind: Literal["case", "fire", "outage"]
    names: tuple[str, ...]
    time: int
    """Seconds into the normal day, which gives tanks, pumps and valves their state."""
    period: int
    demand: Floats
    """By junction, m³/s, in every one of the cases."""
    closed: Indices
    """The links that are closed in every one."""
    limits: Limits
    hydrant: Indices
    flow: Floats
    outage: Indices
    """By case: a junction that draws `flow` more, and a link that is closed. Either may be `NONE`."""

    def __len__(self) -> int:
        return len(self.names)


def numbered(sets: tuple[CaseSet, ...]) -> tuple[Indices, Indices, Floats, Indices]:
    """The set, hydrant, flow and outage of every case, in one run of numbers."""
    columns = [
        np.concatenate([getattr(each, name) for each in sets] or [[]])
        for name in ("hydrant", "flow", "outage")
    ]
    owner = np.repeat(np.arange(len(sets)), np.array([len(each) for each in sets], dtype=np.int64))
    return owner, columns[0].astype(np.int64), columns[1], columns[2].astype(np.int64)
