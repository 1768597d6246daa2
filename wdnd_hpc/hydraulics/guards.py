"""Checks on what a search hands an engine. Kernels check no index, and a user's search may pass anything."""

from wdnd_hpc.compiled.kernel import routine
from wdnd_hpc.model import Bools, Design, Indices


@routine
def check_design(design: Design, sized_count: int, type_count: int) -> None:
    if len(design) != sized_count:
        raise ValueError("a design must have one entry for each sized pipe")
    outside = False
    for sized in range(sized_count):
        outside |= (design[sized] < 0) | (design[sized] >= type_count)
    if outside:
        raise ValueError("a design's entries must be rows of the catalogue, from 0")


@routine
def check_change(design: Design, pipe: int, step: int, type_count: int) -> None:
    if not (0 <= pipe < len(design) and 0 <= design[pipe] + step < type_count):
        raise ValueError("a change must name a sized pipe, and stay within the catalogue")


@routine
def check_room(pipes: Indices, kept: Bools) -> None:
    if len(kept) < len(pipes):
        raise ValueError("`kept` must have room for a verdict on each pipe")
