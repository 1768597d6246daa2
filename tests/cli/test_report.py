"""`report` on the results of real sweeps."""

import html
import json
import re
import shutil
import subprocess

import pandas as pd
import pytest

from tests.report.test_latex import compiled_text
from wdnd_hpc.campaign.results.reader import Results, load_results
from wdnd_hpc.cli import main
from wdnd_hpc.generate.network import generate_network
from wdnd_hpc.generate.recipe import recipe_of_size
from wdnd_hpc.report.outline import outline_of, stored_outline

ODD_INSTANCE = "=1+1 <b>_50%&$x^$"
ODD_ALGORITHM = r"<script>alert(1)</script>$\bad$"

CAMPAIGN = f"""
instances = ["*.inp", "known.toml"]
algorithms = ["ils", '{ODD_ALGORITHM}']
seeds = 2
max_tests = [100, 300]

[variants.'{ODD_ALGORITHM}']
algorithm = "ils+"
alpha = 0.1
"""

# Appended to a copy of the page, to read what the browser made of it.
PROBE = """<script>addEventListener("load", () => { document.title = JSON.stringify({
  headings: [...document.querySelectorAll("h2")].map(each => each.textContent),
  cells: [...new Set([...document.querySelectorAll("td")].map(each => each.textContent))],
  images: [...document.images].map(each => each.naturalWidth),
  firstFigureEnds: document.images[0].getBoundingClientRect().bottom,
  scripts: document.scripts.length,
  fetched: performance.getEntriesByType("resource").length,
  deadLinks: [...document.links].filter(each => !document.getElementById(each.hash.slice(1))).length,
  overflow: document.documentElement.scrollWidth - innerWidth,
})})</script>"""


@pytest.fixture(scope="module")
def results(tmp_path_factory, wdnd):
    folder = tmp_path_factory.mktemp("campaign")
    for name, pipes in ((f"{ODD_INSTANCE}.inp", 12), ("known.net", 15)):
        (folder / name).write_text(generate_network(recipe_of_size(pipes, 0.15, 1)))
    (folder / "known.toml").write_text('network = "known.net"\nbest_known = 10000')
    (folder / "broken.inp").write_text("[PIPES]\nP1 A\n")
    (folder / "campaign.toml").write_text(CAMPAIGN)
    sweep = wdnd("sweep", "--jobs", 1, cwd=folder)
    assert sweep.returncode == 1, sweep.stderr
    return folder / "results"


@pytest.fixture(scope="module")
def report(results):
    assert main(["report", str(results)]) == 0
    return results / "report"


def test_every_table_and_figure_is_written_in_each_format(report):
    tables = ["gains", "significance", "overview-small", "deviation", "indicators", "costs", "instances"]
    for name in [*tables, "friedman", "pairs"]:
        assert all((report / "tables" / f"{name}.{kind}").stat().st_size for kind in ("csv", "tex", "html"))
    for name in ["finding", "ranks", "gains", "profiles", "progress", "boxplots-1", "network-1", "network-2"]:
        assert (report / "figures" / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (report / "figures" / f"{name}.pdf").read_bytes().startswith(b"%PDF")


def test_the_tables_agree_with_the_exported_results(results, report):
    best = load_results(results).query("instance == 'known'")["cost"].min()
    instances = pd.read_csv(report / "tables/instances.csv", index_col="instance")
    assert instances.index.tolist() == [f"'{ODD_INSTANCE}", "known"]
    assert instances.loc["known", ["pipes", "gap"]].tolist() == pytest.approx([15, best / 100 - 100])


def test_an_instance_is_described_alike_from_its_rows_and_when_loaded(results, monkeypatch):
    stored = Results(results)
    loaded = outline_of(stored.problem("known"))
    monkeypatch.delattr(Results, "problem")
    assert stored_outline(stored, "known") == loaded


def test_the_latex_compiles_and_fits_its_page(report):
    text, log = compiled_text(report / "tables")
    assert "<script>alert" in text
    assert "Overfull" not in log


def test_the_page_stands_alone_in_a_browser_with_the_finding_first_and_names_as_text(report, tmp_path):
    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    page = re.sub("<meta http-equiv.*", "", (report / "index.html").read_text(encoding="utf-8"))
    (tmp_path / "page.html").write_text(page + PROBE, encoding="utf-8")
    options = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--dump-dom"]
    options.append("--window-size=1280,900")
    command = [browser, *options, f"--user-data-dir={tmp_path}/profile", (tmp_path / "page.html").as_uri()]
    shown = subprocess.run(command, capture_output=True, timeout=120, check=True).stdout.decode()
    seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", shown)[1]))
    assert seen["headings"] == [
        "Finding",
        "Failed and missing runs",
        "Figures",
        "Tables",
        "By instance",
        "Provenance",
    ]
    assert seen["firstFigureEnds"] < 800
    assert seen["cells"][:2] == ["failed", "broken"]
    assert {ODD_INSTANCE, ODD_ALGORITHM} <= set(seen["cells"])
    assert len(seen["images"]) == 8
    assert min(seen["images"]) > 1000
    assert (seen["scripts"], seen["fetched"], seen["deadLinks"]) == (1, 0, 0)
    assert seen["overflow"] <= 0


def test_a_second_report_says_what_it_left_out_and_leaves_no_stale_file(results, report, tmp_path, capsys):
    copy = shutil.copytree(results, tmp_path / "results")
    (copy / "report/tables/mine.csv").write_text("kept")
    (copy / "runs/known/ils/seed-2.h5").write_bytes(b"damaged")
    assert main(["report", str(copy), "--algorithms", "ils", "--draw", "known"]) == 0
    said = capsys.readouterr().out
    assert "6 of 24 tasks compared. Not compared: 8 failed, 2 waiting, 8 of other algorithms." in said
    assert "damaged, and were not read: runs/known/ils/seed-2.h5" in said
    assert re.search(r"#iter +#hydr +#testedsol", said)
    assert not list(copy.glob("report/*/gains.*"))
    assert (copy / "report/tables/mine.csv").exists()


def test_a_campaign_with_nothing_finished_gets_a_page_that_says_so(results, tmp_path, capsys):
    copy = shutil.copytree(results, tmp_path / "results", ignore=shutil.ignore_patterns("*.h5", "report"))
    assert main(["report", str(copy), "--out", str(tmp_path / "out")]) == 0
    assert "0 of 24 tasks compared" in capsys.readouterr().out
    assert "nothing to compare yet" in (tmp_path / "out/index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "message"),
    [(["--baseline", "tabu"], "no algorithm 'tabu'"), (["--draw", "know"], "mean 'known'")],
)
def test_an_unknown_name_is_refused_before_anything_is_written(results, tmp_path, capsys, flags, message):
    assert main(["report", str(results), "--out", str(tmp_path / "out"), *flags]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
