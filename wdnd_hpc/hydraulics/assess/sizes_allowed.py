"""Whether the pipes that are laid are of the sizes that the brief allows."""

from collections.abc import Iterator

import numpy as np

from wdnd_hpc.hydraulics.assess.violation import Violation
from wdnd_hpc.model import Problem
from wdnd_hpc.model.options import Option
from wdnd_hpc.model.sizes import SAME_DIAMETER, Sizes


def disallowed_sizes(problem: Problem, sizes: Sizes) -> Iterator[Violation]:
    options, (diameter, _) = problem.options, sizes.chosen(problem)
    least, most = np.array([(menu.least, menu.most) for menu in options.menus])[options.menu].T
    is_laid, first = (
        np.isin(sizes.option, (Option.SIZE, Option.DUPLICATE)),
        options.first_pipes[options.decision],
    )
    is_odd = (sizes.option != sizes.option[first]) | (
        is_laid & (np.abs(diameter - diameter[first]) > SAME_DIAMETER)
    )
    too_small, too_large = (
        is_laid & (diameter < least - SAME_DIAMETER),
        is_laid & (diameter > most + SAME_DIAMETER),
    )
    for place in np.flatnonzero(too_small | too_large | is_odd).tolist():
        pipe, size = problem.network.link_ids[options.pipes[place]], round(float(diameter[place]) * 1000, 6)
        if too_small[place]:
            yield Violation("min_diameter", pipe, 0, size, round(float(least[place]) * 1000, 6))
        elif too_large[place]:
            yield Violation("max_diameter", pipe, 0, size, round(float(most[place]) * 1000, 6))
        else:
            yield Violation("same_size", pipe, 0, size, round(float(diameter[first[place]]) * 1000, 6))
