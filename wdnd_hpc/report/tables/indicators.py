"""The paper's indicators: how much work each algorithm did."""

from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.tables.table import ALGORITHM, INSTANCE, LIMIT, Column, Table, count, fine

_INDICATORS = [
    Column("iterations", "#iter", count),
    Column("hydraulic_solves", "#hydr", count),
    Column("tested", "#testedsol", count),
    Column("feasible_percent", "Feasible (%)", fine),
    Column("cpu_seconds", "CPU (s)", fine),
]


def indicator_table(comparison: Comparison, by: Column = INSTANCE) -> Table:
    keys = [by, LIMIT, ALGORITHM, Column("engine", "Engine")]
    results = comparison.results.assign(feasible_percent=100 * comparison.results["feasibility_rate"])
    grouped = results.groupby([column.key for column in keys], observed=True)
    frame = grouped[[column.key for column in _INDICATORS]].mean().astype(float).reset_index()
    caption = (
        "Means over the runs: iterations, single-period hydraulic solves, designs tested, and the share of "
        "those that held. Engines differ in the solves that a test takes, so compare #hydr on one only."
    )
    return Table("indicators", "Indicators", caption, [*keys, *_INDICATORS], frame, keys=2)
