"""Names for the arrays that every package passes around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

Design: TypeAlias = NDArray[np.int16]
"""For each sized pipe, its row in the catalogue: 0 is the smallest."""

State: TypeAlias = dict[str, NDArray[Any]]
"""All that is needed to go on after a pause, as arrays of numbers. A `/` in a name makes a group."""
