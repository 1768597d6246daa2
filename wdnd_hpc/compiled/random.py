"""Random numbers inside kernels (SplitMix64).

Handing a NumPy generator to a kernel costs as much as several hydraulic solves, so a search draws one word
from its generator and keeps that as the state of its own stream.
"""

import math

import numpy as np

from wdnd_hpc.compiled.kernel import inline
from wdnd_hpc.compiled.struct import Array


def new_stream(rng: np.random.Generator) -> Array:
    """The state of a stream: one uint64, to be saved with the search."""
    return rng.integers(2**64, size=1, dtype=np.uint64)


@inline
def uniform(stream: Array) -> float:
    """A number from [0, 1)."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    word = stream[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((word ^ (word >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inline
def index_below(stream: Array, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return int(uniform(stream) * count)


@inline
def exponential(stream: Array) -> float:
    """A number with mean 1. Times a temperature, it is the most that an annealing move may cost."""
    return -math.log(1 - uniform(stream))
