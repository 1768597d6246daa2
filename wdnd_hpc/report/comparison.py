"""Which results may be set side by side, and the measures that every table and figure shares."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from wdnd_hpc.errors import InputError
from wdnd_hpc.report.evidence import in_reading_order
from wdnd_hpc.report.instances import ALL, SIZES
from wdnd_hpc.report.ranking import Ranking

PAPER_BASELINE = "ils"
TIE = 1e-7
"""A gain of fewer percent than this is rounding in a sum."""


@dataclass(frozen=True)
class Comparison:
    algorithms: list[str]
    """The baseline first."""
    results: pd.DataFrame
    """The tasks compared, with their instances' `group` and `size`."""
    left_out: pd.DataFrame
    """The tasks that have a cost, but no counterpart for some algorithm."""
    absent: list[str]
    """The algorithms that have no cost at all yet."""

    @property
    def baseline(self) -> str:
        return self.algorithms[0]

    @property
    def limits(self) -> list[str]:
        return list(self.results["limit"].drop_duplicates().sort_values())

    @cached_property
    def costs(self) -> pd.DataFrame:
        """The best and average cost over the seeds, by instance, limit and algorithm."""
        keys = ["size", "group", "instance", "limit", "algorithm"]
        by_seed = self.results.groupby(keys, observed=True)
        costs = by_seed["cost"].agg(seeds="size", best="min", average="mean", spread="std")
        return costs.assign(lower_bound=by_seed["lower_bound"].max()).reset_index()

    @cached_property
    def gains(self) -> pd.DataFrame:
        """`costs` of the other algorithms beside the baseline's. A positive gain, in percent, is cheaper."""
        is_baseline = self.costs["algorithm"].isin(self.algorithms[:1])
        baseline = self.costs[is_baseline].set_index(["instance", "limit"])[["best", "average"]]
        gains = self.costs[~is_baseline].join(baseline.add_prefix("baseline_"), on=["instance", "limit"])
        for measure in ("best", "average"):
            gain = -percent_above(gains[measure], gains[f"baseline_{measure}"])
            gains[f"gain_{measure}"] = gain.mask(gain.abs() < TIE, 0.0)
            gains[f"improved_{measure}"] = gains[f"gain_{measure}"] > 0
        return gains

    @cached_property
    def rankings(self) -> list[Ranking]:
        """One for each limit, the longest last."""
        by_limit = self.costs.astype({"algorithm": object}).groupby("limit", observed=True)
        return [
            Ranking(
                limit, rows.pivot(index="instance", columns="algorithm", values="average")[self.algorithms]
            )
            for limit, rows in by_limit
        ]


def percent_above(cost: pd.Series, reference: pd.Series) -> pd.Series:
    return (100 * (cost - reference) / reference).mask(cost == reference, 0.0)


def proven_gap(cost: pd.Series, lower_bound: pd.Series) -> pd.Series:
    """The most that any design could save, in percent of the cost."""
    return -percent_above(lower_bound, cost)


def with_all_sizes(frame: pd.DataFrame) -> pd.DataFrame:
    """The rows once more under the size "all", unless they are of one size anyway."""
    if frame["size"].nunique() < 2:
        return frame
    return pd.concat([frame.assign(size=ALL).astype({"size": SIZES}), frame], ignore_index=True)


def compare(
    tasks: pd.DataFrame,
    instances: pd.DataFrame,
    baseline: str | None = None,
    algorithms: Sequence[str] | None = None,
) -> Comparison:
    """Keep each (instance, limit, seed) for which every algorithm has a cost, all from one engine."""
    wanted = _wanted_algorithms(in_reading_order(set(tasks["algorithm"])), baseline, algorithms)
    costed = tasks[(tasks["status"] == "done") & tasks["cost"].notna() & tasks["algorithm"].isin(wanted)]
    present = [name for name in wanted if name in set(costed["algorithm"])]
    counterparts = costed.groupby(["instance", "limit", "seed", "engine"], observed=True)["cost"]
    complete = counterparts.transform("size") == len(present)
    results = costed[complete].copy()
    results["algorithm"] = pd.Categorical(results["algorithm"], present, ordered=True)
    for column in ("group", "size"):
        results[column] = instances[column].reindex(results["instance"].tolist()).array
    return Comparison(present, results, costed[~complete], [name for name in wanted if name not in present])


def _wanted_algorithms(known: list[str], baseline: str | None, chosen: Sequence[str] | None) -> list[str]:
    asked = [*([baseline] if baseline else []), *(chosen or [])]
    if unknown := [name for name in asked if name not in known]:
        raise InputError(f"These results have no algorithm {unknown[0]!r}. They have {', '.join(known)}.")
    names = list(chosen or known)
    first = baseline or (PAPER_BASELINE if PAPER_BASELINE in names else names[0])
    return list(dict.fromkeys([first, *names]))
