"""The last resort of a fitting over a day, whose design nearly holds.

Each change shifts when pumps start, and with it many pressures by a little. Steps that aim at the limits
themselves then break as much as they mend. So they aim ever further inside, and keep near the closest design.
"""

import math

from wdnd_hpc.hydraulics.engine import UNSOLVED_VIOLATION
from wdnd_hpc.model import Design

MARGIN_PER_STEP, MOST_MARGIN = 0.05, 0.3
"""Metres."""
PATIENCE = 2
"""After so many steps that come no closer, it returns to the closest design."""
RELENTING = 1.5
"""At a return, a design may miss by so many times as much and still take the place of the closest."""


class Mending:
    SAVED = ("closest", "margin", "_bar", "_strays")

    def __init__(self, design: Design) -> None:
        self.closest = design.copy()
        self.begin(design)

    def begin(self, design: Design) -> None:
        self.closest[:], self.margin, self._bar, self._strays = design, 0.0, math.inf, 0

    def has_strayed(self, design: Design, violation: float) -> bool:
        """Take in a test, and say whether to return to `closest`."""
        self.margin = min(self.margin + MARGIN_PER_STEP, MOST_MARGIN)
        if violation < min(self._bar, UNSOLVED_VIOLATION):
            self.closest[:], self._bar, self._strays = design, violation, 0
            return False
        self._strays += 1
        if self._strays < PATIENCE and violation < UNSOLVED_VIOLATION:
            return False
        self._bar, self._strays = self._bar * RELENTING, 0
        return True
