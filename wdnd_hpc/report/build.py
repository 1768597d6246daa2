"""Putting a report together: what is missing, then the results, then where they came from."""

from collections.abc import Iterator, Sequence

from wdnd_hpc.errors import InputError
from wdnd_hpc.report.comparison import Comparison
from wdnd_hpc.report.evidence import Evidence
from wdnd_hpc.report.figures.boxplots import boxplot_charts
from wdnd_hpc.report.figures.chart import Chart, house_style
from wdnd_hpc.report.figures.gains import gains_chart
from wdnd_hpc.report.figures.networks import default_drawings, network_chart
from wdnd_hpc.report.figures.profiles import profiles_chart
from wdnd_hpc.report.figures.progress import progress_chart
from wdnd_hpc.report.formats.html import Picture, Section, as_html, as_page
from wdnd_hpc.report.formats.latex import as_latex, latex_document
from wdnd_hpc.report.formats.plain import as_csv
from wdnd_hpc.report.summary import completeness, findings
from wdnd_hpc.report.tables.costs import costs_table, deviation_table, instances_table
from wdnd_hpc.report.tables.gains import gains_table, significance_table
from wdnd_hpc.report.tables.indicators import indicator_table
from wdnd_hpc.report.tables.missing import missing_table
from wdnd_hpc.report.tables.overview import overview_tables
from wdnd_hpc.report.tables.provenance import provenance_tables
from wdnd_hpc.report.tables.table import Table
from wdnd_hpc.text.messages import suggestion

PAGE = "index.html"


def build_report(
    title: str, evidence: Evidence, comparison: Comparison, drawn: Sequence[str] = ()
) -> dict[str, bytes]:
    """The files of the report, by their paths in its folder. `drawn` names the networks to draw."""
    _refuse_unknown(drawn, list(evidence.instances.index))
    missing = _with_rows([missing_table(evidence.tasks, comparison)])
    results = _with_rows(list(_result_tables(evidence, comparison)))
    provenance = _with_rows(provenance_tables(evidence.runs.values()))

    files, pictures = {}, []
    with house_style():
        for chart in _charts(evidence, comparison, drawn or default_drawings(evidence.instances)):
            png = files[f"figures/{chart.name}.png"] = chart.render("png")
            files[f"figures/{chart.name}.pdf"] = chart.render("pdf")
            pictures.append(Picture(chart.name, chart.title, chart.caption, png))

    sections = [
        Section("Failed and missing runs", completeness(evidence, comparison), missing),
        Section("Results", findings(comparison), results),
        Section("Figures", pictures=pictures),
        Section("Provenance", tables=provenance),
    ]
    texts = {"tables/all.tex": latex_document(results), PAGE: as_page(title, sections)}
    texts |= {f"tables/{table.name}.tex": as_latex(table) for table in results}
    for table in (*missing, *results, *provenance):
        files[f"tables/{table.name}.csv"] = as_csv(table)
        texts[f"tables/{table.name}.html"] = as_html(table)
    return files | {name: text.encode(errors="replace") for name, text in texts.items()}


def _refuse_unknown(drawn: Sequence[str], known: list[str]) -> None:
    for name in drawn:
        if name not in known:
            raise InputError(f"No instance called {name!r} has a finished task.{suggestion(name, known)}")


def _with_rows(tables: list[Table]) -> list[Table]:
    return [table for table in tables if len(table.frame)]


def _result_tables(evidence: Evidence, comparison: Comparison) -> Iterator[Table]:
    if len(comparison.gains):
        yield from (gains_table(comparison), significance_table(comparison), *overview_tables(comparison))
    if len(comparison.results):
        yield from (deviation_table(comparison), indicator_table(comparison))
        yield costs_table(comparison, evidence.instances)
    yield instances_table(evidence.tasks, evidence.instances)


def _charts(evidence: Evidence, comparison: Comparison, drawn: Sequence[str]) -> Iterator[Chart]:
    if len(comparison.gains):
        yield from (gains_chart(comparison), profiles_chart(comparison))
    if len(comparison.results):
        yield progress_chart(comparison, evidence.runs)
        yield from boxplot_charts(comparison)
    for number, instance in enumerate(drawn, 1):
        if (best := evidence.best_design(instance)) is not None:
            yield network_chart(number, evidence.problem(instance), best)
