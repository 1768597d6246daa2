"""The pipes that can be bought."""

from dataclasses import dataclass

from wdnd_hpc.model.types import Floats


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Pipe types by rising diameter. Equal rows are allowed."""

    diameter: Floats
    """Metres."""
    cost_per_m: Floats
    roughness: Floats | None = None
    """Hazen-Williams C, Darcy-Weisbach metres or Manning n. With None, each pipe keeps its own."""
    names: tuple[str, ...] | None = None
    """What the price list calls each type, if it has such a column. A name may be empty or repeated."""

    def __len__(self) -> int:
        return len(self.diameter)
