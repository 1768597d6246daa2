"""What is known of the whole network under one design: who supplies whom, and which limits are missed."""

from dataclasses import replace

import numpy as np

from wdnd_hpc.hydraulics.native.decision import MARGIN
from wdnd_hpc.hydraulics.parts import Hydraulics
from wdnd_hpc.model import Bools, Design, Floats, Indices, Problem
from wdnd_hpc.search.shortest_paths import shortest_path_forest

_TRICKLE = 1e-7
"""m³/s."""
_NEARLY = 1.2 * MARGIN
"""Metres. In a design that fails, what has less to spare counts as missed, so that no cause is overlooked."""


def _children_first(parent: Indices) -> list[int]:
    depth, above = (parent >= 0).astype(np.int64), parent.copy()
    while len(unfinished := np.flatnonzero(above >= 0)):  # each pass doubles the steps that are counted
        depth[unfinished] += depth[above[unfinished]]
        above[unfinished] = above[above[unfinished]]
    return np.argsort(-depth, kind="stable").tolist()


class Survey:
    def __init__(self, problem: Problem, design: Design, hydraulics: Hydraulics, holds: bool) -> None:
        network, limits, nearly = problem.network, problem.limits, 0 if holds else _NEARLY
        self.problem, self.design, (self.flow, self.head) = problem, design.copy(), hydraulics
        self.diameter, self.roughness = network.diameter.copy(), network.roughness.copy()
        if problem.catalogue.roughness is not None:
            self.roughness[problem.sized] = problem.catalogue.roughness[design]
        self.diameter[problem.sized] = problem.catalogue.diameter[design]
        self.peak_flow = np.abs(self.flow).max(axis=1).astype(np.float64)
        self.speed = self.peak_flow / (np.pi / 4 * self.diameter**2)
        heads = self.head[: network.junction_count]
        self.lowest, self.highest = (
            heads.min(axis=1) - network.elevation,
            heads.max(axis=1) - network.elevation,
        )
        """By junction, its pressures."""
        self.is_missed = (self.lowest < limits.min_pressure + nearly) | (
            self.highest > limits.max_pressure - nearly
        )
        self.is_too_fast = self.speed > limits.max_velocity * (1 - nearly / 10)
        self.parent, self.feed = shortest_path_forest(
            replace(network, length=1 / (self.peak_flow + _TRICKLE))
        )
        """The supply forest: for each junction, the way that most of its water comes."""
        self.upwards = _children_first(self.parent)
        self._need = self._needs()

    def _needs(self) -> Floats:
        """By node, the most head that it or any junction that it supplies lacks; below zero, has to spare."""
        own = self.problem.limits.min_pressure - self.lowest
        need, parent = [*own.tolist(), *[-np.inf] * (len(self.parent) - len(own))], self.parent.tolist()
        for node in self.upwards:
            if (above := parent[node]) >= 0 and need[node] > need[above]:
                need[above] = need[node]
        return np.array(need)

    def need_beyond(self, holds: Bools) -> Floats:
        """By node of a part, likewise for the junctions outside it that it supplies."""
        (supplied,) = np.nonzero(~holds & (self.parent >= 0) & holds[self.parent])
        need = np.full(len(holds), -np.inf)
        np.maximum.at(need, self.parent[supplied], self._need[supplied])
        return need
