"""Costs as such, and how far they lie above the best found and the best known."""

import pandas as pd

from wdnd_hpc.report.comparison import Comparison, percent_above, proven_gap
from wdnd_hpc.report.tables.table import (
    ALGORITHM,
    INSTANCE,
    LIMIT,
    Column,
    Table,
    count,
    fine,
    money,
    percent,
)


def deviations(comparison: Comparison) -> pd.Series:
    """By size, limit and algorithm: the mean percent above the best that any run found within that limit."""
    costs = comparison.costs
    best_found = costs.groupby(["instance", "limit"], observed=True)["best"].transform("min")
    deviation = percent_above(costs["average"], best_found).rename("deviation")
    return deviation.groupby([costs["size"], costs["limit"], costs["algorithm"]], observed=True).mean()


def deviation_table(comparison: Comparison) -> Table:
    values = {"algorithm": pd.Series(comparison.algorithms)}
    columns = [ALGORITHM]
    for (size, limit), deviation in deviations(comparison).groupby(["size", "limit"], observed=True):
        key = f"{size}, {limit}"
        values[key] = deviation.reset_index(drop=True)
        values[f"{key}_bold"] = values[key] == deviation.min()
        columns.append(Column(key, limit, percent, size))
    caption = (
        "Percent above the lowest cost that any algorithm found for the instance within the same limit, "
        "averaged over seeds and then over instances."
    )
    return Table("deviation", "Average deviation from the best found", caption, columns, pd.DataFrame(values))


def costs_table(comparison: Comparison, instances: pd.DataFrame) -> Table:
    frame = comparison.costs.sort_values(["instance", "limit", "algorithm"])
    best_known = frame["instance"].astype(object).map(instances["best_known"]).astype(float)
    columns = [INSTANCE, LIMIT, ALGORITHM, Column("seeds", "Seeds", count)]
    columns += [Column(key, key.title(), money, "Cost") for key in ("best", "average", "spread")]
    for measure in ("best", "average"):
        lowest = frame.groupby(["instance", "limit"], observed=True)[measure].transform("min")
        frame[f"{measure}_bold"] = (frame[measure] == lowest) & (len(comparison.algorithms) > 1)
        frame[f"gap_{measure}"] = percent_above(frame[measure], best_known)
        if best_known.notna().any():
            columns.append(Column(f"gap_{measure}", measure.title(), fine, "Gap to best known (%)"))
    for measure in ("best", "average") if frame["lower_bound"].notna().any() else ():
        frame[f"proven_gap_{measure}"] = proven_gap(frame[measure], frame["lower_bound"])
        columns.append(Column(f"proven_gap_{measure}", measure.title(), fine, "Proven gap (%)"))
    caption = "Over the seeds. The spread is the sample standard deviation."
    return Table("costs", "Costs by instance", caption, columns, frame, keys=2)


def instances_table(tasks: pd.DataFrame, instances: pd.DataFrame) -> Table:
    best_found = tasks[tasks["status"] == "done"].groupby("instance", observed=True)["cost"].min()
    frame = instances.assign(best_found=best_found.reindex(instances.index.tolist()).to_numpy())
    frame["gap"] = percent_above(frame["best_found"], frame["best_known"])
    columns = [
        INSTANCE,
        *(Column(key, key.title(), count) for key in ("pipes", "junctions", "sources", "periods")),
        Column("meshedness", "Meshedness", fine),
        Column("best_found", "Best found", money),
    ]
    if frame["best_known"].notna().any():
        columns += [Column("best_known", "Best known", money), Column("gap", "Gap (%)", fine)]
    if tasks["lower_bound"].notna().any():
        bounds = tasks.groupby("instance", observed=True)["lower_bound"].max()
        frame["lower_bound"] = bounds.reindex(instances.index.tolist()).to_numpy()
        frame["proven_gap"] = proven_gap(frame["best_found"], frame["lower_bound"])
        columns += [Column("lower_bound", "Lower bound", money), Column("proven_gap", "Proven gap (%)", fine)]
    caption = (
        "Meshedness is the number of independent loops over 2N − 5, for N nodes. "
        "The best found is the lowest cost of any finished task."
    )
    return Table("instances", "Instances", caption, columns, frame.reset_index())
