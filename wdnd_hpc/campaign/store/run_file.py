"""The HDF5 file of one run."""

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

from wdnd_hpc.campaign.store.records import Identity
from wdnd_hpc.campaign.store.sealed import build_sealed, open_sealed
from wdnd_hpc.campaign.tasks import Limit, in_order
from wdnd_hpc.model import Design, Floats, State

RULES = 2
"""The version of the rules by which designs are judged. Raise it when a design that passed could now fail.

Version 1 checked pressures and velocities only, and is not stated in its files.
"""

_NO_LIMIT = Limit()
_NO_DESIGN = -1
_ROW = np.dtype(
    [
        ("time_limit", "<f8"),
        ("max_tests", "<i8"),
        ("cost", "<f8"),
        ("feasible", "i1"),
        ("min_pressure_m", "<f8"),
        ("max_velocity_m_s", "<f8"),
        ("iterations", "<i8"),
        ("tested", "<i8"),
        ("feasible_tested", "<i8"),
        ("hydraulic_solves", "<i8"),
        ("cpu_seconds", "<f8"),
        ("wall_seconds", "<f8"),
    ]
)


class Figures(NamedTuple):
    """A `Result` as it is stored. The cost is NaN where there is no feasible design."""

    cost: float
    feasible: bool
    min_pressure_m: float
    max_velocity_m_s: float
    iterations: int
    tested: int
    feasible_tested: int
    hydraulic_solves: int
    cpu_seconds: float
    wall_seconds: float
    reason: str
    rules: int = RULES


@dataclass
class RunSummary:
    """What can be known of a run without its designs and states."""

    identity: Identity
    results: dict[Limit, Figures] = field(default_factory=dict)
    latest: Figures | None = None
    """Where the run stood when it was saved."""
    provenance: list[dict[str, str]] = field(default_factory=list)
    """Each different host and set of versions that has worked on it."""
    trace: Floats = field(default_factory=lambda: np.empty((0, 3)))
    """CPU seconds, designs tested and cost, as the search's best improved."""
    checkpoints_saved: int = 0


class Checkpoint(NamedTuple):
    state: State
    version: str
    """Names the versions of the code that can go on from this state."""


@dataclass
class StoredRun:
    summary: RunSummary
    designs: dict[Limit, Design | None] = field(default_factory=dict)
    best: Design | None = None
    """The design of `summary.latest`."""
    checkpoints: dict[str, Checkpoint] = field(default_factory=dict)
    """By the name of their group: "state", and "replay" while limits that it has passed are made up."""


def encode_run(run: StoredRun, pipe_count: int) -> bytes:
    summary = run.summary
    assert summary.latest is not None, "a run is stored with its first checkpoint"
    limits = in_order(summary.results)
    rows = {limit: summary.results[limit] for limit in limits} | {_NO_LIMIT: summary.latest}
    designs = [*(run.designs[limit] for limit in limits), run.best]
    missing = np.full(pipe_count, _NO_DESIGN)

    def fill(file: h5py.File) -> None:
        file.attrs["identity"] = np.bytes_(summary.identity.encode())
        file.attrs["provenance"] = np.bytes_(json.dumps(summary.provenance))
        file.attrs["checkpoints_saved"] = summary.checkpoints_saved
        file.attrs["reasons"] = np.bytes_(json.dumps([figures.reason for figures in rows.values()]))
        file.attrs["rules"] = np.array([figures.rules for figures in rows.values()], dtype="<i2")
        file["results"] = np.array([_row(limit, figures) for limit, figures in rows.items()], dtype=_ROW)
        file["designs"] = np.array([missing if each is None else each for each in designs], dtype="<i2")
        file["trace"] = summary.trace
        for name, checkpoint in run.checkpoints.items():
            write_checkpoint(file.create_group(name), checkpoint)

    return build_sealed(fill)


def _row(limit: Limit, figures: Figures) -> tuple:
    return (limit.time_limit or 0.0, limit.max_tests or 0, *figures[:-2])


def write_checkpoint(group: h5py.Group, checkpoint: Checkpoint) -> None:
    group.attrs["state_version"] = np.bytes_(checkpoint.version)
    for name, values in checkpoint.state.items():
        if values.dtype.kind not in "biuf":
            raise TypeError(f"a state holds arrays of numbers only, but {name!r} holds {values.dtype}")
        group[name] = values


def read_summary(path: Path) -> RunSummary:
    with open_sealed(path) as file:
        return _summary(file)


def read_trace(path: Path) -> Floats:
    with open_sealed(path) as file:
        return _read_whole(file, b"trace", np.dtype(float))


def read_run(path: Path) -> StoredRun:
    with open_sealed(path) as file:
        summary = _summary(file)
        *designs, best = (None if (row == _NO_DESIGN).any() else row for row in file["designs"][...])
        checkpoints = {name: read_checkpoint(file[name]) for name in ("state", "replay") if name in file}
    return StoredRun(summary, dict(zip(summary.results, designs, strict=True)), best, checkpoints)


@cache
def _hdf5_type(dtype: np.dtype) -> h5py.h5t.TypeID:
    return h5py.h5t.py_create(dtype)


def _read_whole(file: h5py.File, name: bytes, dtype: np.dtype) -> np.ndarray:
    """Several times as quick as `file[name][...]`, which is what `status` would spend most of its time on."""
    dataset = h5py.h5d.open(file.id, name)
    values = np.empty(dataset.shape, dtype)
    dataset.read(h5py.h5s.ALL, h5py.h5s.ALL, values, _hdf5_type(dtype))
    return values


def _summary(file: h5py.File) -> RunSummary:
    attributes = file.attrs
    reasons = json.loads(attributes["reasons"])
    versions = attributes["rules"].tolist() if "rules" in attributes else [1] * len(reasons)
    rows = zip(_read_whole(file, b"results", _ROW).tolist(), reasons, versions, strict=True)
    results = {
        Limit(seconds or None, tests or None): Figures._make((cost, bool(feasible), *rest, reason, rules))
        for (seconds, tests, cost, feasible, *rest), reason, rules in rows
    }
    return RunSummary(
        identity=Identity.decode(attributes["identity"]),
        latest=results.pop(_NO_LIMIT),
        results=results,
        provenance=json.loads(attributes["provenance"]),
        trace=_read_whole(file, b"trace", np.dtype(float)),
        checkpoints_saved=int(attributes["checkpoints_saved"]),
    )


def read_checkpoint(group: h5py.Group) -> Checkpoint:
    state: State = {}

    def collect(name: str, member: h5py.Group | h5py.Dataset) -> None:
        if isinstance(member, h5py.Dataset):
            state[name] = member[...]

    group.visititems(collect)
    return Checkpoint(state, group.attrs["state_version"].decode())
