"""Set the study's results beside the published ones.

    python analysis/study/run_scaled.py
    wdnd-hpc sweep analysis/study/sixty-seconds.toml
    python analysis/study/summarise.py

It writes measured/, and the whole report of the scaled runs into results-scaled/report.
"""

from dataclasses import replace

import pandas as pd
from run_scaled import HERE, RESULTS, published_indicators

from wdnd_hpc.report.build import build_report
from wdnd_hpc.report.comparison import compare
from wdnd_hpc.report.evidence import read_evidence
from wdnd_hpc.report.folder import write_folder
from wdnd_hpc.report.instances import LARGE, SMALL
from wdnd_hpc.report.tables.costs import deviations
from wdnd_hpc.report.tables.gains import summarise_gains
from wdnd_hpc.report.tables.indicators import indicator_table

MEASURED = HERE / "measured"
LIMITS = {seconds: f"{seconds} s eq." for seconds in (60, 180, 300, 600)}
KEPT = (
    "tables/significance.csv",
    "tables/overview-small.csv",
    "tables/overview-large.csv",
    "tables/gains.csv",
)
KEPT_FIGURES = ("figures/gains.png", "figures/progress.png", "figures/boxplots-2.png")


def with_limits(published):
    return published.assign(limit=published["seconds"].map(LIMITS)).drop(columns="seconds")


def by_published_limit(evidence, *, own_counts):
    """Name each limit after the time that as many tests took in the paper: ILS+, or each algorithm."""
    counts = with_limits(published_indicators()).rename(columns={"tested": "max_tests"})
    keys = ["instance", "algorithm", "max_tests"] if own_counts else ["instance", "max_tests"]
    counts = counts if own_counts else counts[counts["algorithm"] == "ils+"]
    tasks = evidence.tasks.drop(columns="limit").merge(counts[[*keys, "limit"]], on=keys)
    tasks["instance"] = tasks["instance"].astype(evidence.tasks["instance"].dtype)
    tasks["limit"] = pd.Categorical(tasks["limit"], LIMITS.values(), ordered=True)
    return replace(evidence, tasks=tasks)


def gains_beside_published(equal, own):
    """ILS+ over ILS. The published gains are those of the same 15 groups, five instances each."""
    published = with_limits(pd.read_csv(HERE / "published/overview.csv"))
    number = published["group"].str.removeprefix("HG-MP-").astype(int)
    published = published.assign(size=(number <= 15).map({True: SMALL, False: LARGE}))[number % 2 == 0]
    keys, gains = ["size", "limit"], ["gain_average", "gain_best"]
    table = published.groupby(keys, sort=False)[gains].mean().add_prefix("published_").reset_index()
    for name, comparison in {"equal_tests": equal, "own_tests": own}.items():
        ours = summarise_gains(comparison).query("algorithm == 'ils+'").set_index(keys)
        table = table.join(
            ours[[*gains, "gain_average_low", "gain_average_high"]].add_prefix(f"{name}_"), on=keys
        )
    return table.dropna()


def deviations_beside_published(equal):
    published = with_limits(pd.read_csv(HERE / "published/deviation.csv")).set_index(
        ["size", "limit", "algorithm"]
    )
    return published.add_prefix("published_").reset_index().merge(deviations(equal).reset_index())


def indicators_beside_published(comparison):
    keys = ["instance", "limit", "algorithm"]
    published = with_limits(published_indicators()).set_index(keys).add_prefix("published_")
    return indicator_table(comparison).frame.join(published, on=keys)


def sixty_seconds_beside_published():
    evidence = read_evidence(HERE / "results-sixty-seconds")
    limit = evidence.tasks["limit"].cat.rename_categories([LIMITS[60]])
    comparison = compare(evidence.tasks.assign(limit=limit), evidence.instances)
    costs = comparison.costs[["instance", "algorithm", "best", "average"]]
    return indicators_beside_published(comparison).merge(costs).drop(columns="limit")


def main():
    evidence = read_evidence(RESULTS)
    equal_tests, own_tests = (by_published_limit(evidence, own_counts=own) for own in (False, True))
    equal, own = (compare(each.tasks, each.instances) for each in (equal_tests, own_tests))
    report = build_report("The paper's ablation, with its numbers of tests", equal_tests, equal)
    write_folder(RESULTS / "report", report)

    MEASURED.mkdir(exist_ok=True)
    for name in (*KEPT, *KEPT_FIGURES):
        (MEASURED / name.partition("/")[2]).write_bytes(report[name])
    for name, table in {
        "gains-beside-published": gains_beside_published(equal, own),
        "deviation-beside-published": deviations_beside_published(equal),
        "indicators-beside-published": indicators_beside_published(own),
        "sixty-seconds-beside-published": sixty_seconds_beside_published(),
    }.items():
        table.round(2).to_csv(MEASURED / f"{name}.csv", index=False)
        print(MEASURED / f"{name}.csv")


if __name__ == "__main__":
    main()
