"""A network before and after sizing."""

import numpy as np
import pandas as pd

from wdnd_hpc.model import Design, Problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.report.figures.chart import Chart, label, panels
from wdnd_hpc.report.tables.table import money
from wdnd_hpc.write.drawing import draw_network

DRAWN_BY_DEFAULT = 3


def default_drawings(instances: pd.DataFrame) -> list[str]:
    """The smallest network, a middle one and the largest."""
    names = instances.sort_values("pipes", kind="stable").index
    places = np.linspace(0, len(names) - 1, min(len(names), DRAWN_BY_DEFAULT))
    return list(names[places.round().astype(int)])


def network_chart(number: int, problem: Problem, best: Design) -> Chart:
    own = Sizes.in_file(problem)
    before, origin = own.catalogue_rows(problem), "the file's diameters"
    if own.cost(problem) is None:
        before, origin = problem.uniform(len(problem.catalogue) - 1), "every pipe at the largest size"
    figure, axes = panels(2, columns=1, height_inches=4.8)
    for panel, design, stage in zip(axes, (before, best), ("Before", "After"), strict=True):
        draw_network(panel, problem, design)
        panel.set_title(f"{stage}: cost {money(problem.cost(design))}")
    figure.suptitle(label(problem.name))
    caption = f"Before: {origin}. After: the cheapest design found. Each drawing has its own scale of widths."
    return Chart(f"network-{number}", f"{problem.name} before and after", caption, figure)
