"""Checks on what a search hands an engine. Kernels check no index, and a user's search may pass anything."""

from collections.abc import Callable

from wdnd_hpc.compiled.kernel import kernel, routine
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


@kernel
def guard_design(design: Design, sized_count: int, type_count: int) -> None:
    check_design(design, sized_count, type_count)


@kernel
def _guard_change(
    design: Design, pipes: Indices, place: int, step: int, type_count: int, kept: Bools
) -> None:
    check_room(pipes, kept)
    check_change(design, pipes[place], step, type_count)


def change_each_by_tests(
    test: Callable[[Design], bool], type_count: int, design: Design, pipes: Indices, step: int, kept: Bools
) -> int:
    """`Engine.change_each`, for an engine whose tests take far longer than a call from Python."""
    for place, pipe in enumerate(pipes.tolist()):
        _guard_change(design, pipes, place, step, type_count, kept)
        design[pipe] += step
        kept[place] = test(design)
        design[pipe] -= 0 if kept[place] else step
    return int(kept[: len(pipes)].sum())
