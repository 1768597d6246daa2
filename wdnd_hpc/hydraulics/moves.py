"""A batch of alternative changes to one design."""

import numpy as np

from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.compiled.struct import Array, Struct, lane_array


class Moves(Struct):
    """Up to `WIDTH` moves. Move k gives `pipe[i]` its `pipe_type[i]`, for i from first[k] to first[k + 1].

    Within a move the pipes are distinct, and the one most likely to cause trouble comes first.
    """

    first: Array
    pipe: Array
    pipe_type: Array
    allowed: Array
    """One set of lanes: the violation that each move may have."""


def new_moves(change_count: int) -> Moves:
    """Room for so many changes in all."""
    return Moves(
        first=np.zeros(WIDTH + 1, dtype=np.int64),
        pipe=np.zeros(change_count + WIDTH, dtype=np.int32),
        pipe_type=np.zeros(change_count + WIDTH, dtype=np.int16),
        allowed=lane_array(1),
    )
