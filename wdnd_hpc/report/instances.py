"""What a report says of each network, and how networks are grouped."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from wdnd_hpc.model import Network, Problem

SPLIT_PIPES = 500
ALL, SMALL, LARGE = "all", f"under {SPLIT_PIPES} pipes", f"{SPLIT_PIPES} pipes or more"
SIZES = pd.CategoricalDtype([ALL, SMALL, LARGE], ordered=True)

_COLUMNS = ["instance", "group", "pipes", "junctions", "sources", "periods", "meshedness", "best_known"]


def group_of(name: str) -> str:
    """HG-MP-2-1 is in the group HG-MP-2, and likewise for generated networks. Any other stands alone."""
    member = re.fullmatch(r"((?:HG|SYN)-[A-Z]+\d*-M?\d+)-\d+", name, re.IGNORECASE)
    return member[1] if member else name


def meshedness(network: Network) -> float:
    """Independent loops, over the most that a planar network of as many nodes can have."""
    nodes = network.node_count
    graph = coo_array((np.ones(network.link_count), (network.start, network.end)), (nodes, nodes))
    loops = network.link_count - nodes + connected_components(graph.tocsr(), directed=False)[0]
    return loops / (2 * nodes - 5) if nodes > 2 else np.nan


def describe_instances(problems: Iterable[tuple[str, Problem]]) -> pd.DataFrame:
    frame = pd.DataFrame([_describe(*named) for named in problems], columns=_COLUMNS).set_index("instance")
    # A group stays together, should its members lie on both sides of the split.
    small = frame["pipes"].astype(float).groupby(frame["group"]).transform("mean") < SPLIT_PIPES
    return frame.assign(
        group=pd.Categorical(frame["group"], frame["group"].unique(), ordered=True),
        size=pd.Categorical(np.where(small, SMALL, LARGE), dtype=SIZES),
        best_known=frame["best_known"].astype(float),
    )


def _describe(name: str, problem: Problem) -> tuple[Any, ...]:
    network = problem.network
    counts = int(network.is_pipe.sum()), network.junction_count, network.node_count - network.junction_count
    return name, group_of(name), *counts, network.period_count, meshedness(network), problem.best_known
