"""How far each algorithm can at most be from the optimum, where a lower bound is proven."""

import pandas as pd

from wdnd_hpc.report.comparison import Comparison, proven_gap
from wdnd_hpc.report.tables.table import ALGORITHM, INSTANCE_COUNT, LIMIT, Column, Table, fine


def summarise_gaps(comparison: Comparison) -> pd.DataFrame:
    """By limit and algorithm, over the instances that have a bound."""
    costs = comparison.costs.dropna(subset="lower_bound")
    gaps = costs.assign(**{key: proven_gap(costs[key], costs["lower_bound"]) for key in ("best", "average")})
    summary = gaps.groupby(["limit", "algorithm"], observed=True).agg(
        instances=("instance", "size"),
        gap_best=("best", "mean"),
        gap_average=("average", "mean"),
        widest_gap_average=("average", "max"),
    )
    return summary.reset_index()


def gaps_table(comparison: Comparison) -> Table:
    columns = [
        LIMIT,
        ALGORITHM,
        INSTANCE_COUNT,
        Column("gap_best", "Best", fine, "Mean gap (%)"),
        Column("gap_average", "Average", fine, "Mean gap (%)"),
        Column("widest_gap_average", "Average", fine, "Widest gap (%)"),
    ]
    caption = (
        "The most that any design could save on the best and on the average cost over the seeds, in percent "
        "of that cost, on the instances that have a proven lower bound."
    )
    return Table("gaps", "Proven gaps", caption, columns, summarise_gaps(comparison), keys=1)
