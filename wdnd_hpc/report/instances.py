"""What a report says of each network, and how networks are grouped."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from wdnd_hpc.report.outline import Outline

SPLIT_PIPES = 500
ALL, SMALL, LARGE = "all", f"under {SPLIT_PIPES} pipes", f"{SPLIT_PIPES} pipes or more"
SIZES = pd.CategoricalDtype([ALL, SMALL, LARGE], ordered=True)


def group_of(name: str) -> str:
    """HG-MP-2-1 is in the group HG-MP-2, and likewise for generated networks. Any other stands alone."""
    member = re.fullmatch(r"((?:HG|SYN)-[A-Z]+\d*-M?\d+)-\d+", name, re.IGNORECASE)
    return member[1] if member else name


def describe_instances(outlines: Iterable[tuple[str, Outline]]) -> pd.DataFrame:
    rows = [(name, group_of(name), *outline) for name, outline in outlines]
    frame = pd.DataFrame(rows, columns=["instance", "group", *Outline._fields]).set_index("instance")
    # A group stays together, should its members lie on both sides of the split.
    small = frame["pipes"].astype(float).groupby(frame["group"]).transform("mean") < SPLIT_PIPES
    return frame.assign(
        group=pd.Categorical(frame["group"], frame["group"].unique(), ordered=True),
        size=pd.Categorical(np.where(small, SMALL, LARGE), dtype=SIZES),
        best_known=frame["best_known"].astype(float),
    )
