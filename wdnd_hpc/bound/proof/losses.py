"""Head loss in a pipe, by EPANET's formulas. They and their constants are stated in feet."""

import math
from typing import NamedTuple

import numpy as np

from wdnd_hpc.bound.proof.description import Description
from wdnd_hpc.model import Floats, HeadLossLaw, Indices

FOOT = 0.3048
LEAK = FOOT**2 / 1e8
"""m³/s that EPANET lets through a closed pipe, for each metre of head across it."""
LAMINAR, TURBULENT = 2000, 4000


class Pipes(NamedTuple):
    """Links, each in one of its options. The arrays broadcast against each other and against flows."""

    description: Description
    link: Indices
    option: Indices

    @classmethod
    def all_of(cls, description: Description) -> "Pipes":
        """(links, options)."""
        links, options = description.diameter.shape
        return cls(description, np.arange(links)[:, None], np.arange(options))

    @property
    def diameter(self) -> Floats:
        """A closed link counts as a metre wide, only so that nothing is divided by zero."""
        diameter = self.description.diameter[self.link, self.option]
        return np.where(diameter > 0, diameter, 1.0)

    def reynolds(self, flow: Floats) -> Floats:
        return 4 * flow / (math.pi * self.diameter * self.description.viscosity)

    def loss(self, flow: Floats) -> Floats:
        """Metres lost at a flow that is not negative. It rises with the flow."""
        description = self.description
        roughness = description.roughness[self.link, self.option]
        d, length, q = self.diameter / FOOT, description.length[self.link] / FOOT, flow / FOOT**3
        area = math.pi / 4 * d**2
        if description.law is HeadLossLaw.HAZEN_WILLIAMS:
            friction = 4.727 * length * (q / roughness) ** 1.852 / d**4.871
        elif description.law is HeadLossLaw.CHEZY_MANNING:
            friction = length * (roughness * q / (1.49 * area)) ** 2 / (d / 4) ** 1.333
        else:
            factor = friction_factor(np.maximum(self.reynolds(flow), 1e-30), roughness / self.diameter)
            friction = factor * length / d * (q / area) ** 2 / (2 * 32.2)
        return FOOT * (friction + 0.02517 * description.minor_loss[self.link] * q**2 / d**4)

    def band(self, flow: Floats) -> tuple[Floats, Floats, Floats]:
        """Two straight lines that enclose the loss between two flows, and the loss halfway.

        `flow` has the two ends along its first axis, as has each line. A convex curve lies under its chord,
        and sags below it by at most twice what it does halfway.
        """
        ends, halfway = self.loss(flow), self.loss(flow.mean(axis=0))
        under, over = ends - 2 * (ends.mean(axis=0) - halfway), ends
        if self.description.law is HeadLossLaw.DARCY_WEISBACH:
            bent = (self.reynolds(flow[1]) > LAMINAR) & (self.reynolds(flow[0]) < TURBULENT)
            under, over = np.where(bent, ends[0], under), np.where(bent, ends[1], over)
        return under - leeway(flow), over + leeway(flow), halfway


def leeway(flow: Floats) -> Floats:
    """Metres by which EPANET's loss may miss the formula: its convergence, and its floor under gradients."""
    return 1e-5 + 2e-7 * flow / FOOT**2


def friction_factor(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """64 / Re in laminar flow, Swamee and Jain in turbulent flow, and a cubic that joins them smoothly."""
    smooth = 5.74 / np.maximum(reynolds, TURBULENT) ** 0.9
    inner = relative_roughness / 3.7 + smooth
    turbulent = 0.25 / np.log10(inner) ** 2
    slope = 0.9 * turbulent * smooth / (inner * np.log(inner))
    t = np.clip(reynolds / LAMINAR - 1, 0, 1)
    cubic = 0.032 * (1 + t) * (1 - t) ** 2 + t**2 * (turbulent * (3 - 2 * t) + slope * (t - 1))
    return np.where(reynolds < LAMINAR, 64 / reynolds, cubic)
