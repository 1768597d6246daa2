"""Curves that are straight between their points, and go on straight beyond their ends."""

import numpy as np

from wdnd_hpc.compiled.kernel import routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.model.equipment import Curve


class Curves(Struct):
    first: Array
    x: Array
    y: Array


def new_curves(curves: list[Curve | None]) -> Curves:
    given = [curve for curve in curves if curve]
    return Curves(
        first=np.cumsum([0, *(len(curve.x) if curve else 0 for curve in curves)]),
        x=np.concatenate([np.zeros(0), *(curve.x for curve in given)]),
        y=np.concatenate([np.zeros(0), *(curve.y for curve in given)]),
    )


@routine
def segment(curves: Curves, curve: int, x: float) -> tuple[float, float]:
    """The intercept and the slope of a curve at x."""
    point, last = curves.first[curve], curves.first[curve + 1] - 1
    if point == last:
        return curves.y[point], 0.0
    while point + 1 < last and curves.x[point + 1] < x:
        point += 1
    run = curves.x[point + 1] - curves.x[point]
    slope = (curves.y[point + 1] - curves.y[point]) / run if run else 0.0
    return curves.y[point] - slope * curves.x[point], slope
