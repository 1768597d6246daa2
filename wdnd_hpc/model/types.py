"""Names for the arrays that every package passes around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

Design: TypeAlias = NDArray[np.int16]
"""For each decision, its rung: 0 carries least. For a pipe that is simply sized, that is a catalogue row."""

State: TypeAlias = dict[str, NDArray[Any]]
"""All that is needed to go on after a pause, as arrays of numbers. A `/` in a name makes a group."""
