"""A report in a few sentences."""

from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.evidence import Evidence
from wdnd_hpc.report.formats.plain import as_plain_text
from wdnd_hpc.report.tables.indicators import indicator_table
from wdnd_hpc.report.tables.missing import missing_table
from wdnd_hpc.report.tables.table import SIZE
from wdnd_hpc.text.messages import count_of

TERMINAL_ROWS = 120


def completeness(evidence: Evidence, comparison: Comparison) -> list[str]:
    """What the report lacks."""
    tasks, compared = len(evidence.tasks), len(comparison.results)
    missing = missing_table(evidence.tasks, comparison).frame.groupby("outcome", observed=True)["tasks"].sum()
    counts = [*missing.items(), ("of other algorithms", tasks - compared - missing.sum())]
    lacking = ", ".join(f"{number:,} {outcome}" for outcome, number in counts if number)
    rest = f"Not compared: {lacking}." if lacking else "None failed or is missing."
    lines = [f"{compared:,} of {count_of(tasks, 'task')} compared. {rest}"]
    if len(comparison.left_out):
        lines.append("A seed counts at an instance and limit only if every algorithm has a cost for it.")
    if comparison.absent:
        lines.append(
            f"These algorithms have no cost at all, and are left out: {', '.join(comparison.absent)}."
        )
    if evidence.damaged:
        lines.append(f"These files are damaged, and were not read: {', '.join(evidence.damaged)}.")
    return lines


def findings(comparison: Comparison) -> list[str]:
    """Each algorithm against the baseline, at the longest limit."""
    if comparison.results.empty:
        return ["There is nothing to compare yet."]
    limit, gains = comparison.limits[-1], comparison.gains
    lines = []
    for algorithm, rows in gains[gains["limit"] == limit].groupby("algorithm", observed=True):
        gain = rows["gain_average"].mean()
        side = "dearer" if gain < 0 else "cheaper"
        lines.append(
            f"At {limit}, {algorithm} is on average {abs(gain):.1f}% {side} than "
            f"{comparison.baseline}, and is cheaper on {rows['improved_average'].sum()} of "
            f"{count_of(len(rows), 'instance')}."
        )
    return lines or [f"{comparison.baseline} is the only algorithm, so there are no gains to show."]


def terminal_summary(evidence: Evidence, comparison: Comparison) -> str:
    parts = ["\n".join(completeness(evidence, comparison))]
    if not comparison.results.empty:
        indicators = indicator_table(comparison)
        if len(indicators.frame) > TERMINAL_ROWS:
            indicators = indicator_table(comparison, by=SIZE)
        parts.append(as_plain_text(indicators))
    return "\n\n".join([*parts, "\n".join(findings(comparison))])
