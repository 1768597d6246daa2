"""The flags for tables and pictures, on `solve` and `check`."""

import json
import re
import subprocess
import sys

import pytest

from tests.samples import write
from tests.write.views.hill import HILL, pressures
from wdnd_hpc.cli import main

SOLVE = ["solve", "town.inp", "--algorithm", "ils+", "--max-tests", "100"]


@pytest.fixture(autouse=True)
def town(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write(tmp_path, HILL)


def test_solve_writes_every_view_in_us_units_and_its_schedule_reads_back(town, capsys):
    files = {
        "--table": "p.csv",
        "--junction-table": "j.csv",
        "--map": "m.html",
        "--plot": "d.svg",
        "--geojson": "g.json",
    }
    assert main([*SOLVE, "--units", "US", *(each for pair in files.items() for each in pair)]) == 0
    summary = capsys.readouterr().out
    assert ["all", "2", "4,921.3", "141,000.00"] in [line.split() for line in summary.splitlines()]
    assert not re.search(r"\b(m|mm|metres)\b", summary)
    texts = {flag: town.with_name(name).read_text() for flag, name in files.items()}
    assert "length_ft,diameter_in,roughness,cost_per_ft,cost,max_velocity_ft_s" in texts["--table"]
    assert all("psi" in texts[flag] for flag in ("--junction-table", "--plot"))
    assert '"pressure":"psi"' in texts["--map"]
    assert main(["check", "town.inp", "--design", "p.csv", "--json", "--units", "us"]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == 141000


def test_check_shows_us_units(capsys):
    assert main(["check", "town.inp", "--units", "us", "--min-pressure", "30"]) == 1
    out, psi = capsys.readouterr().out, f"{pressures(2)[1] * 1.42233:.2f}"
    assert f"Lowest pressure   {psi[:-1]}" in out
    assert re.search(rf"junction B has {psi[:-1]}\d\d psi of pressure at 1:00 \(at least 42.67\d*\)", out)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--map town.png", "must end in .html"),
        ("--junction-table j.xlsx", "would be a CSV file"),
        ("--geojson town.inp", "would replace an input"),
        ("--design d.csv --junction-table d.csv", "would replace an input"),
        ("--geojson a --junction-table a", "both"),
        ("--geojson town.shp", "would be a GeoJSON file"),
        ("--map nowhere/m.html", "no folder nowhere"),
        ("--crs 27700", "only names"),
    ],
)
def test_bad_names_are_refused_first(capsys, flags, message):
    assert main(["check", "town.inp", *flags.split()]) == 2
    out, err = capsys.readouterr()
    assert (out, message in err) == ("", True)


def test_help_and_workers_import_no_plotting_library():
    program = """
import sys
from wdnd_hpc.cli import build_parser
build_parser()
print(*{"numpy", "bokeh", "matplotlib"} & set(sys.modules))
import wdnd_hpc.campaign.dispatch.worker, wdnd_hpc.campaign.run.checkpointing, wdnd_hpc.cli.solve_outputs
print(*{"bokeh", "matplotlib", "networkx"} & set(sys.modules))
"""
    assert (
        subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout.split() == []
    )
