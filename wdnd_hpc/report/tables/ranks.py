"""Whether the algorithms differ at all, and which pairs do."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.ranking import Ranking
from wdnd_hpc.report.statistics import SIGNIFICANT, holm, nemenyi_p, signed_rank_p
from wdnd_hpc.report.tables.table import ALGORITHM, INSTANCE_COUNT, LIMIT, Column, Table, count, fine, p_value


def friedman_table(comparison: Comparison) -> Table:
    columns = [
        LIMIT,
        INSTANCE_COUNT,
        Column("algorithms", "Algorithms", count),
        Column("chi_squared", "Chi-squared", fine),
        Column("p", "p", p_value),
        Column("critical_difference", "Critical difference", fine),
    ]
    rows = [
        (each.limit, *each.averages.shape, *each.friedman, each.critical_difference)
        for each in comparison.rankings
    ]
    frame = pd.DataFrame(rows, columns=[column.key for column in columns])
    frame["p_bold"] = frame["p"] < SIGNIFICANT
    caption = (
        "Whether the algorithms' ranks by average cost differ at all, with the instance as the block and a "
        f"correction for ties. The critical difference of mean ranks is Nemenyi's. "
        f"Bold is below {SIGNIFICANT}."
    )
    return Table("friedman", "Friedman's test", caption, columns, frame)


def _pairs(ranking: Ranking) -> Iterator[dict[str, Any]]:
    ranks, means = ranking.ranks, ranking.mean_ranks
    for one, other in combinations(means.index, 2):
        lead = (ranks[other] - ranks[one]).to_numpy()
        log_ratio = np.log(ranking.averages[other] / ranking.averages[one]).to_numpy()
        yield {
            "limit": ranking.limit,
            "algorithm": one,
            "other": other,
            "rank": means[one],
            "other_rank": means[other],
            "wins": (lead > 0).sum(),
            "losses": (lead < 0).sum(),
            "p_nemenyi": nemenyi_p(means[other] - means[one], *ranks.shape),
            "p_wilcoxon": signed_rank_p(log_ratio[lead != 0]),
        }


def pairs_table(comparison: Comparison) -> Table:
    frame = pd.DataFrame([pair for ranking in comparison.rankings for pair in _pairs(ranking)])
    frame["p_wilcoxon_holm"] = frame.groupby("limit")["p_wilcoxon"].transform(holm)
    for key in ("p_nemenyi", "p_wilcoxon_holm"):
        frame[f"{key}_bold"] = frame[key] < SIGNIFICANT
    columns = [
        LIMIT,
        ALGORITHM,
        Column("other", "Against"),
        Column("rank", "Own", fine, "Mean rank"),
        Column("other_rank", "Other", fine, "Mean rank"),
        Column("wins", "Cheaper", count, "Instances"),
        Column("losses", "Dearer", count, "Instances"),
        Column("p_nemenyi", "Nemenyi", p_value, "p"),
        Column("p_wilcoxon_holm", "Wilcoxon", p_value, "p"),
    ]
    caption = (
        "Nemenyi's test of the mean ranks, and Wilcoxon's signed-rank test of the log ratio of average "
        "costs, with Holm's correction over the pairs of each limit. Unlike a mean rank, the log ratio does "
        f"not depend on which other algorithms take part. Bold is below {SIGNIFICANT}."
    )
    return Table("pairs", "All pairs", caption, columns, frame, keys=2)
