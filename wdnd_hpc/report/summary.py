"""A report in a few sentences."""

from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.evidence import Evidence
from wdnd_hpc.report.formats.plain import as_plain_text
from wdnd_hpc.report.ranking import Ranking
from wdnd_hpc.report.statistics import SIGNIFICANT
from wdnd_hpc.report.tables.gaps import summarise_gaps
from wdnd_hpc.report.tables.indicators import indicator_table
from wdnd_hpc.report.tables.missing import missing_table
from wdnd_hpc.report.tables.table import SIZE, p_value
from wdnd_hpc.text.messages import count_of, some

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


def findings(comparison: Comparison, most: int | None = None) -> list[str]:
    """At the longest limit: which algorithm leads, and how the `most` best ones compare with the baseline."""
    if comparison.results.empty:
        return ["There is nothing to compare yet."]
    if comparison.gains.empty:
        return [
            f"{comparison.baseline} is the only algorithm, so there are no gains to show.",
            *_gaps(comparison),
        ]
    ranking = comparison.rankings[-1]
    others = [name for name in ranking.mean_ranks.index if name != comparison.baseline]
    return [_leader(ranking), *(_gain(comparison, name) for name in others[:most]), *_gaps(comparison, most)]


def _leader(ranking: Ranking) -> str:
    ranks, p = ranking.mean_ranks, ranking.friedman[1]
    first, setting = ranks.index[0], f"At {ranking.limit}, on {count_of(len(ranking.averages), 'instance')}"
    if p >= SIGNIFICANT:
        lead = f"{first} ranks first, but " if ranks.iloc[0] < ranks.iloc[1] else ""
        return f"{setting}, {lead}Friedman's test cannot tell the algorithms apart (p: {p_value(p)})."
    lead = f"{setting}, {first} ranks first of {len(ranks)} algorithms (Friedman's p: {p_value(p)})"
    if alike := next((clique[1:] for clique in ranking.cliques if clique[0] == first), None):
        return f"{lead}, but Nemenyi's test cannot tell it from {some(alike)}."
    return f"{lead}, and is significantly ahead of {'the other' if len(ranks) == 2 else 'each other one'}."


def _gain(comparison: Comparison, algorithm: str) -> str:
    limit, gains = comparison.limits[-1], comparison.gains
    rows = gains[(gains["limit"] == limit) & (gains["algorithm"] == algorithm)]
    gain = rows["gain_average"].mean()
    return (
        f"At {limit}, {algorithm} is on average {abs(gain):.1f}% {'dearer' if gain < 0 else 'cheaper'} than "
        f"{comparison.baseline}, and is cheaper on {rows['improved_average'].sum()} of "
        f"{count_of(len(rows), 'instance')}."
    )


def _gaps(comparison: Comparison, most: int | None = None) -> list[str]:
    gaps = summarise_gaps(comparison)
    gaps = gaps[gaps["limit"] == comparison.limits[-1]].sort_values("gap_average", kind="stable")[:most]
    if gaps.empty:
        return []
    each = ", ".join(f"{row.gap_average:.2f}% for {row.algorithm}" for row in gaps.itertuples())
    instances = count_of(gaps["instances"].iloc[0], "instance")
    return [f"On the {instances} with a lower bound, the mean proven gap to the optimum is {each}."]


def terminal_summary(evidence: Evidence, comparison: Comparison) -> str:
    parts = ["\n".join(completeness(evidence, comparison))]
    if not comparison.results.empty:
        indicators = indicator_table(comparison)
        if len(indicators.frame) > TERMINAL_ROWS:
            indicators = indicator_table(comparison, by=SIZE)
        parts.append(as_plain_text(indicators))
    return "\n\n".join([*parts, "\n".join(findings(comparison))])
