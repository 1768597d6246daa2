"""The gains over the baseline across instances, and how sure they are."""

import numpy as np
import pandas as pd

from wdnd_hpc.report.comparison import Comparison, with_all_sizes
from wdnd_hpc.report.statistics import CONFIDENCE, SIGNIFICANT, confidence_margin, holm, signed_rank_p
from wdnd_hpc.report.tables.overview import MEASURES
from wdnd_hpc.report.tables.table import (
    ALGORITHM,
    INSTANCE_COUNT,
    LIMIT,
    SIZE,
    Column,
    Table,
    count,
    p_value,
    percent,
)


def summarise_gains(comparison: Comparison) -> pd.DataFrame:
    """By size, algorithm and limit: the share of instances improved, and the mean gain with its interval."""
    grouped = with_all_sizes(comparison.gains).groupby(["size", "algorithm", "limit"], observed=True)
    summary = grouped.size().to_frame("instances")
    for measure in MEASURES:
        gain = grouped[f"gain_{measure}"]
        margin = gain.agg(confidence_margin)
        summary[f"improved_{measure}_percent"] = 100 * grouped[f"improved_{measure}"].mean()
        summary[f"gain_{measure}"] = gain.mean()
        summary[f"gain_{measure}_low"] = gain.mean() - margin
        summary[f"gain_{measure}_high"] = gain.mean() + margin
    return summary.reset_index()


def gains_table(comparison: Comparison) -> Table:
    columns = [SIZE, ALGORITHM, LIMIT, INSTANCE_COUNT]
    for measure, heading in MEASURES.items():
        span = f"{heading} cost (%)"
        columns += [
            Column(f"improved_{measure}_percent", "Improved", percent, span),
            Column(f"gain_{measure}", "Gain", percent, span),
            Column(f"gain_{measure}_low", "CI low", percent, span),
            Column(f"gain_{measure}_high", "CI high", percent, span),
        ]
    caption = (
        f"The share of instances on which the cost is lower than that of {comparison.baseline}, and the mean "
        f"gain, with its {CONFIDENCE:.0%} confidence interval (CI; Student's t across instances)."
    )
    return Table(
        "gains", f"Gains over {comparison.baseline}", caption, columns, summarise_gains(comparison), 2
    )


def significance_table(comparison: Comparison) -> Table:
    gain = comparison.gains["gain_average"]
    # In logarithms, a win and the same loss the other way round are equally far from 0.
    paired = comparison.gains.assign(wins=gain > 0, losses=gain < 0, difference=-np.log1p(-gain / 100))
    grouped = paired.groupby(["algorithm", "limit"], observed=True)
    frame = grouped.agg(
        instances=("instance", "size"),
        wins=("wins", "sum"),
        losses=("losses", "sum"),
        median_gain=("gain_average", "median"),
        p=("difference", signed_rank_p),
    ).reset_index()
    frame["p_holm"] = holm(frame["p"])
    frame["p_holm_bold"] = frame["p_holm"] < SIGNIFICANT
    columns = [
        ALGORITHM,
        LIMIT,
        INSTANCE_COUNT,
        Column("wins", "Cheaper", count),
        Column("losses", "Dearer", count),
        Column("median_gain", "Median gain (%)", percent),
        Column("p", "p", p_value),
        Column("p_holm", "p (Holm)", p_value),
    ]
    caption = (
        f"Wilcoxon's two-sided signed-rank test against {comparison.baseline}, on the log ratio of average "
        "costs, paired by instance. Holm's correction is over all rows of this table; "
        f"bold is below {SIGNIFICANT}."
    )
    return Table("significance", f"Tests against {comparison.baseline}", caption, columns, frame, keys=1)
