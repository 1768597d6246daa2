"""Certificates as arrays, and as files in NumPy's .npz format."""

import io
import zlib
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from wdnd_hpc.bound.proof.certificate import Certificate
from wdnd_hpc.bound.proof.region import Split
from wdnd_hpc.bound.proof.tariff import Prices
from wdnd_hpc.errors import InputError
from wdnd_hpc.model import State
from wdnd_hpc.write.atomic import write_atomically

FORMAT = 1


def as_arrays(certificate: Certificate) -> State:
    splits, prices = certificate.splits, certificate.prices
    return {
        "states": certificate.states.copy(),
        "group": certificate.group.copy(),
        "splits": np.array([split[:3] for split in splits], dtype=np.int64).reshape(-1, 3),
        "split_at": np.array([split.at for split in splits], dtype=np.float64),
        "priced": np.array(list(prices), dtype=np.int64),
        **{
            name: np.array([getattr(each, name) for each in prices.values()], np.float32)
            for name in Prices._fields
        },
    }


def from_arrays(arrays: State) -> Certificate:
    states, group, splits, priced = (
        arrays[name].astype(np.int64, casting="safe") for name in ("states", "group", "splits", "priced")
    )
    if states.ndim != 1 or priced.ndim != 1:
        raise ValueError("not lists")
    prices = zip(
        *(arrays[name].astype(np.float32, casting="safe", copy=False) for name in Prices._fields), strict=True
    )
    cuts = zip(splits.tolist(), arrays["split_at"].tolist(), strict=True)
    return Certificate(
        states,
        group,
        [Split(region, state, place, float(at)) for (region, state, place), at in cuts],
        {region: Prices(*parts) for region, parts in zip(priced.tolist(), prices, strict=True)},
    )


def write_certificate(path: Path, certificate: Certificate, problem_print: str, claim: float) -> None:
    contents = io.BytesIO()
    arrays: dict[str, Any] = {
        "format": FORMAT,
        "problem": problem_print,
        "lower_bound": claim,
        **as_arrays(certificate),
    }
    np.savez(contents, **arrays)
    write_atomically(path, contents.getvalue())


def read_certificate(path: Path) -> tuple[Certificate, str, float]:
    """The certificate, the fingerprint of its problem, and the bound that it claims."""
    contents = io.BytesIO(path.read_bytes())
    try:
        with np.load(contents, allow_pickle=False) as stored:
            if (found := int(stored["format"])) == FORMAT:
                return from_arrays(dict(stored)), str(stored["problem"]), float(stored["lower_bound"])
    except (BadZipFile, EOFError, KeyError, RuntimeError, TypeError, ValueError, zlib.error):
        raise InputError(
            f"{path} is not a certificate, or is damaged. `bound --certificate` writes one."
        ) from None
    raise InputError(
        f"{path} is a certificate of format {found}, and this version reads {FORMAT}. Upgrade wdnd-hpc."
    )
