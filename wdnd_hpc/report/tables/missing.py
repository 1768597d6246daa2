"""The tasks that the comparison lacks, and why."""

from itertools import groupby

import pandas as pd

from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.tables.table import ALGORITHM, INSTANCE, LIMIT, Column, Table, count

_OUTCOMES = ["failed", "no feasible design", "partly done", "waiting", "left out"]
_LEFT_OUT_REASON = "Another algorithm has no cost for this seed on this engine."


def missing_table(tasks: pd.DataFrame, comparison: Comparison) -> Table:
    lacking = tasks[(tasks["status"] != "done") | tasks["cost"].isna()]
    outcome = lacking["status"].replace({"done": "no feasible design", "partial": "partly done"})
    left_out = comparison.left_out.assign(outcome="left out", reason=_LEFT_OUT_REASON)
    rows = pd.concat([lacking.assign(outcome=outcome), left_out]).fillna({"reason": ""})
    rows["outcome"] = pd.Categorical(rows["outcome"], _OUTCOMES, ordered=True)
    grouped = rows.groupby(["outcome", "instance", "algorithm", "limit", "reason"], observed=True)["seed"]
    frame = grouped.agg(tasks="size", seeds=_as_ranges).reset_index()
    columns = [
        Column("outcome", "Outcome"),
        INSTANCE,
        ALGORITHM,
        LIMIT,
        Column("tasks", "Tasks", count),
        Column("seeds", "Seeds"),
        Column("reason", "Reason"),
    ]
    caption = "None of these is in the tables and figures that compare algorithms."
    return Table("missing", "Failed and missing tasks", caption, columns, frame, keys=2)


def _as_ranges(seeds: pd.Series) -> str:
    """Such as "1 to 3, 7"."""
    consecutive = groupby(enumerate(sorted(seeds)), key=lambda pair: pair[1] - pair[0])
    ranges = [[seed for _, seed in members] for _, members in consecutive]
    return ", ".join(f"{each[0]} to {each[-1]}" if len(each) > 1 else str(each[0]) for each in ranges)
