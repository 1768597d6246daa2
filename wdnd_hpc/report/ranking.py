"""All algorithms against each other: their ranks on each instance, by average cost."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from wdnd_hpc.report.statistics import SIGNIFICANT, critical_difference, friedman

_DIGITS = 9
"""Costs that agree so far are a tie, and the rest is rounding in a sum."""


@dataclass(frozen=True)
class Ranking:
    limit: str
    averages: pd.DataFrame
    """A row for each instance, and a column for each algorithm."""

    @cached_property
    def ranks(self) -> pd.DataFrame:
        """1 is the cheapest. Ties share their mean."""
        relative = self.averages.div(self.averages.max(axis=1), axis=0).fillna(1.0)
        return relative.round(_DIGITS).rank(axis=1)

    @cached_property
    def mean_ranks(self) -> pd.Series:
        """The best first."""
        return self.ranks.mean().sort_values(kind="stable")

    @cached_property
    def friedman(self) -> tuple[float, float]:
        return friedman(self.ranks.to_numpy())

    @cached_property
    def critical_difference(self) -> float:
        return critical_difference(*self.averages.shape)

    @property
    def cliques(self) -> list[list[str]]:
        """The longest runs of two or more algorithms that the tests cannot tell apart, the best first."""
        ranks = self.mean_ranks
        if self.friedman[1] >= SIGNIFICANT:
            return [list(ranks.index)]
        cliques: list[list[str]] = []
        for first, rank in enumerate(ranks):
            rest = ranks.iloc[first:]
            near = list(rest.index[rest - rank <= self.critical_difference])
            if len(near) > 1 and not (cliques and cliques[-1][-1] == near[-1]):
                cliques.append(near)
        return cliques
