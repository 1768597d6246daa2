"""Putting a report together: the finding, what is missing, the details, and where they came from."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from wdnd_hpc.errors import InputError
from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.evidence import Evidence
from wdnd_hpc.report.figures.boxplots import boxplot_pages
from wdnd_hpc.report.figures.chart import Chart, picture_of
from wdnd_hpc.report.figures.gains import finding_chart, gains_chart
from wdnd_hpc.report.figures.networks import default_drawings, network_chart
from wdnd_hpc.report.figures.profiles import profiles_chart
from wdnd_hpc.report.figures.progress import progress_chart
from wdnd_hpc.report.figures.ranks import ranks_chart
from wdnd_hpc.report.formats.html import Section, as_html, as_page
from wdnd_hpc.report.formats.latex import as_latex, latex_document
from wdnd_hpc.report.formats.plain import as_csv
from wdnd_hpc.report.parallel import under_way
from wdnd_hpc.report.summary import completeness, findings
from wdnd_hpc.report.tables.costs import costs_table, deviation_table, instances_table
from wdnd_hpc.report.tables.gains import gains_table, significance_table
from wdnd_hpc.report.tables.gaps import gaps_table
from wdnd_hpc.report.tables.indicators import indicator_table
from wdnd_hpc.report.tables.missing import missing_table
from wdnd_hpc.report.tables.overview import overview_tables
from wdnd_hpc.report.tables.provenance import provenance_tables
from wdnd_hpc.report.tables.ranks import friedman_table, pairs_table
from wdnd_hpc.report.tables.table import Table
from wdnd_hpc.text.messages import suggestion

PAGE = "index.html"

_FINDING, _FIGURES, _BY_INSTANCE = "Finding", "Figures", "By instance"
_MOST_IN_FINDING = 4


def build_report(
    title: str, evidence: Evidence, comparison: Comparison, drawn: Sequence[str] = ()
) -> dict[str, bytes]:
    """The files of the report, by their paths in its folder. `drawn` names the networks to draw."""
    _refuse_unknown(drawn, list(evidence.instances.index))
    charts = list(_charts(evidence, comparison, drawn or default_drawings(evidence.instances)))
    pictures = defaultdict(list)
    with under_way([partial(picture_of, make) for _, make in charts]) as rendered:
        missing = _with_rows([missing_table(evidence.tasks, comparison)])
        results = _with_rows(list(result_tables(evidence, comparison)))
        provenance = _with_rows(provenance_tables(evidence.runs))
        files = _table_files(results, [*missing, *provenance])
        for (part, _), picture in zip(charts, rendered, strict=True):
            files |= {f"figures/{picture.name}.png": picture.png, f"figures/{picture.name}.pdf": picture.pdf}
            pictures[part].append(picture)

    said = [*findings(comparison, _MOST_IN_FINDING), *completeness(evidence, comparison)]
    parts = [
        Section(_FINDING, said, pictures=pictures[_FINDING]),
        Section("Failed and missing runs", tables=missing),
        Section(_FIGURES, pictures=pictures[_FIGURES]),
        Section("Tables", tables=results),
        Section(_BY_INSTANCE, pictures=pictures[_BY_INSTANCE]),
        Section("Provenance", tables=provenance),
    ]
    sections = [each for each in parts if each.paragraphs or each.tables or each.pictures]
    return files | {PAGE: as_page(title, sections).encode(errors="replace")}


def _table_files(results: list[Table], others: list[Table]) -> dict[str, bytes]:
    """Only the results are for a paper."""
    texts = {"all.tex": latex_document(results)} | {f"{table.name}.tex": as_latex(table) for table in results}
    texts |= {f"{table.name}.html": as_html(table) for table in results + others}
    files = {f"tables/{table.name}.csv": as_csv(table) for table in results + others}
    return files | {f"tables/{name}": text.encode(errors="replace") for name, text in texts.items()}


def _refuse_unknown(drawn: Sequence[str], known: list[str]) -> None:
    for name in drawn:
        if name not in known:
            raise InputError(f"No instance called {name!r} has a finished task.{suggestion(name, known)}")


def _with_rows(tables: list[Table]) -> list[Table]:
    return [table for table in tables if len(table.frame)]


def result_tables(evidence: Evidence, comparison: Comparison) -> Iterator[Table]:
    if len(comparison.gains):
        yield from (gains_table(comparison), significance_table(comparison))
        yield from (friedman_table(comparison), pairs_table(comparison), *overview_tables(comparison))
    if len(comparison.results):
        yield from (gaps_table(comparison), deviation_table(comparison), indicator_table(comparison))
        yield costs_table(comparison, evidence.instances)
    yield instances_table(evidence.tasks, evidence.instances)


def _charts(
    evidence: Evidence, comparison: Comparison, drawn: Sequence[str]
) -> Iterator[tuple[str, Callable[[], Chart]]]:
    """What makes each, with the title of its section."""
    if has_rivals := len(comparison.gains) > 0:
        yield from ((_FINDING, partial(make, comparison)) for make in (finding_chart, ranks_chart))
        yield from ((_FIGURES, partial(make, comparison)) for make in (gains_chart, profiles_chart))
    if len(comparison.results):
        yield _FIGURES if has_rivals else _FINDING, lambda: progress_chart(comparison, evidence.traced_runs())
        yield from ((_BY_INSTANCE, page) for page in boxplot_pages(comparison))
    for number, instance in enumerate(drawn, 1):
        if (best := evidence.best_design(instance)) is not None:
            yield _BY_INSTANCE, partial(network_chart, number, evidence.problem(instance), best)
