import re
import shutil
import subprocess

import pandas as pd
import pytest

from tests.report.worked_case import INSTANCES, B, worked_tasks
from wdnd_hpc.report.build import result_tables
from wdnd_hpc.report.comparison import compare
from wdnd_hpc.report.evidence import Evidence
from wdnd_hpc.report.formats.latex import as_latex, latex_document
from wdnd_hpc.report.tables.table import Column, Table, percent


def compiled_text(folder):
    """The text of all.tex as pdfLaTeX sets it, and its log."""
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("pdflatex or pdftotext is not installed")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all.tex"]
    latex = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert latex.returncode == 0, latex.stdout
    shown = subprocess.run(
        ["pdftotext", "-layout", "all.pdf", "-"], cwd=folder, capture_output=True, check=True
    )
    return shown.stdout.decode(errors="replace"), latex.stdout


def test_any_name_is_printed_as_text_in_short_and_long_tables(tmp_path):
    names = [r"\input{x}", "[2cm]a", "*b", "50%&#$", "c--d", "e^~<>|", "水", "two\n\nlines"]
    latin = "".join(map(chr, range(0xA0, 0x180)))
    columns = [Column("name", names[0], span=names[3]), Column("value", "Value", percent)]
    tables = [
        Table(stem, names[0], latin, columns, pd.DataFrame({"name": names * repeats, "value": -1.5}))
        for stem, repeats in (("short", 1), ("long", 12))
    ]
    for table in tables:
        (tmp_path / f"{table.name}.tex").write_text(as_latex(table), encoding="utf-8")
    (tmp_path / "all.tex").write_text(latex_document(tables))
    text, _ = compiled_text(tmp_path)
    for shown in [*names[1:-2], "[U+6C34]", "two lines"]:
        assert text.count(shown) >= 13
    assert text.count(names[0]) >= 17


@pytest.mark.parametrize("name", ["ils", "WM-" * 20, "水" * 12, "a long name, with @ and % in it"])
def test_every_table_fits_a_plain_article(tmp_path, name):
    one = worked_tasks().astype({"limit": object})
    tasks = pd.concat(
        [one.assign(limit=one["limit"] + f" {n},000,000 tests") for n in range(4)], ignore_index=True
    )
    tasks = tasks.assign(
        limit=pd.Categorical(tasks["limit"], ordered=True),
        instance=tasks["instance"].cat.rename_categories({B: name}),
        algorithm=tasks["algorithm"].replace({"ils": name}),
        cost=tasks["cost"] * 1e6,
        tested=tasks["tested"] * 10**6,
        lower_bound=7e7,
    )
    instances = INSTANCES.rename(index={B: name})
    instances["group"] = instances["group"].cat.rename_categories({B: name})
    evidence = Evidence(tasks, instances, [], [], None, None, None)
    tables = list(result_tables(evidence, compare(tasks, instances, baseline=name)))
    for table in tables:
        (tmp_path / f"{table.name}.tex").write_text(as_latex(table), encoding="utf-8")
    (tmp_path / "all.tex").write_text(latex_document(tables))
    text, log = compiled_text(tmp_path)
    assert "geometry" not in log
    assert re.findall("Overfull.*|Float too large.*", log) == []
    assert {cell.text for row in tables[-2].rows for cell in row.cells[4:7]} <= set(text.split())
