"""The paper's overview: each algorithm against the baseline, by instance group and limit."""

import pandas as pd

from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.instances import LARGE, SMALL
from wdnd_hpc.report.tables.table import (
    ALGORITHM,
    INSTANCE_COUNT,
    LIMIT,
    Column,
    Table,
    count,
    money,
    percent,
)

MEASURES = {"best": "Best", "average": "Average"}
TOTAL = "Total"

_GAINS = {
    "instances": ("instance", "size"),
    **{f"improved_{measure}": (f"improved_{measure}", "sum") for measure in MEASURES},
    **{f"gain_{measure}": (f"gain_{measure}", "mean") for measure in MEASURES},
}
_COSTS = {name: (name, "mean") for name in ("baseline_best", "baseline_average", "best", "average")}


def overview_tables(comparison: Comparison) -> list[Table]:
    gains = comparison.gains
    return [
        _overview(name, size, gains[gains["size"] == size], comparison.baseline)
        for name, size in {"overview-small": SMALL, "overview-large": LARGE}.items()
    ]


def _overview(name: str, size: str, gains: pd.DataFrame, baseline: str) -> Table:
    rows = gains.groupby(["algorithm", "group", "limit"], observed=True).agg(**_COSTS, **_GAINS).reset_index()
    for measure in MEASURES:
        rows[f"{measure}_bold"] = rows[measure] <= rows[f"baseline_{measure}"]
        rows[f"baseline_{measure}_bold"] = rows[f"baseline_{measure}"] <= rows[measure]
    totals = gains.groupby("algorithm", observed=True).agg(**_GAINS).reset_index().assign(group=TOTAL)
    frame = pd.concat([rows, totals]).sort_values("algorithm", kind="stable")
    columns = [ALGORITHM, Column("group", "Group"), LIMIT, INSTANCE_COUNT]
    for prefix, number, span in [
        ("baseline_", money, f"Cost of {baseline}"),
        ("", money, "Cost"),
        ("improved_", count, "#impr"),
        ("gain_", percent, "Gain (%)"),
    ]:
        columns += [Column(prefix + measure, heading, number, span) for measure, heading in MEASURES.items()]
    caption = (
        f"Best and average cost over the seeds, and the gain over {baseline}, each averaged over the group. "
        "A positive gain is cheaper. #impr counts the instances on which the cost is strictly lower. "
        "The total is over every instance and limit."
    )
    return Table(name, f"Results on networks of {size}", caption, columns, frame, keys=2)
