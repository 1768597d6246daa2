"""A network before and after sizing."""

import numpy as np
import pandas as pd

from wdnd_hpc.model import Design, Problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.report.figures.chart import Chart, label, panels
from wdnd_hpc.report.tables.table import money
from wdnd_hpc.write.views.drawing import Drawing
from wdnd_hpc.write.views.pipework import Pipework

DRAWN_BY_DEFAULT = 3


def default_drawings(instances: pd.DataFrame) -> list[str]:
    """The smallest network, a middle one and the largest."""
    names = instances.sort_values("pipes", kind="stable").index
    places = np.linspace(0, len(names) - 1, min(len(names), DRAWN_BY_DEFAULT))
    return list(names[places.round().astype(int)])


def network_chart(number: int, problem: Problem, best: Design) -> Chart:
    before, origin = Sizes.in_file(problem), "the file's diameters"
    if before.is_placeholder.any():
        before = Sizes.of_design(problem, problem.uniform(len(problem.catalogue) - 1))
        origin = "every pipe at the largest size"
    stages = {
        "Before": Pipework.of(problem, before),
        "After": Pipework.of(problem, Sizes.of_design(problem, best)),
    }
    drawing = Drawing(problem, list(stages.values()))
    figure, axes = panels(2, columns=1, height_inches=4.2)
    for panel, (stage, pipework) in zip(axes, stages.items(), strict=True):
        drawing.sizes(panel, pipework)
        panel.set_title(stage if pipework.cost is None else f"{stage}: cost {money(pipework.cost)}")
    figure.suptitle(label(problem.name))
    caption = f"Before: {origin}. After: the cheapest design found."
    return Chart(f"network-{number}", f"{problem.name} before and after", caption, figure)
