"""Files as people save them, each with its right result in inputs/expected.csv."""

import csv
import json
import re

import pytest

import wdnd_hpc
from tests.samples import INPUTS, epanet_pressures
from wdnd_hpc.cli import main

CASES = list(csv.DictReader((INPUTS / "expected.csv").read_text().splitlines()))
WARNINGS = {
    "option_pda.inp": "full demands",
    "pattern_default_undefined.inp": "nosuch",
    "section_unknown.inp": "NOTES",
    "units_missing.inp": "GPM and feet are assumed",
}
NEED_EPANET_23 = {"v23_leakage_empty.inp", "v23_saved_by_epanet235.inp", "v23_units_cms.inp"}


def cases(chosen):
    return pytest.mark.parametrize(
        "case", [case for case in CASES if chosen(case)], ids=lambda case: case["file"]
    )


@cases(lambda case: case["min_pressure_m"])
def test_check_finds_the_expected_pressure_and_warns_only_where_expected(case, capsys, recwarn):
    main(["check", str(INPUTS / case["file"]), "--json"])

    assert json.loads(capsys.readouterr().out)["min_pressure_m"] == pytest.approx(
        float(case["min_pressure_m"]), abs=0.0051
    )
    warned = [str(each.message) for each in recwarn if each.category is wdnd_hpc.InputWarning]
    assert len(warned) == (case["file"] in WARNINGS)
    assert all(WARNINGS[case["file"]] in message for message in warned)


@cases(lambda case: case["refusal_names"])
def test_a_refusal_names_the_file_the_line_and_the_cause(case, capsys):
    path = INPUTS / case["file"]

    assert main(["check", str(path), "--json"]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert re.match(rf"error: {re.escape(str(path))}, line \d+: .*\b{case['refusal_names']}\b", err)


@cases(lambda case: "same design" in case["note"])
def test_placeholder_diameters_do_not_change_the_design(case):
    results = [
        wdnd_hpc.solve(INPUTS / name, algorithm="ils+", max_tests=300) for name in (case["file"], "clean.inp")
    ]
    assert results[0].feasible
    assert results[0].diameters_mm == results[1].diameters_mm


@pytest.mark.filterwarnings("ignore::wdnd_hpc.errors.InputWarning")
@cases(lambda case: not case["refusal_names"])
def test_the_sized_file_passes_check_and_opens_in_epanet(case, tmp_path):
    problem = wdnd_hpc.load_problem(INPUTS / case["file"], min_pressure=10)
    result = wdnd_hpc.solve(problem, algorithm="ils+", engine="epanet", max_tests=100)
    wdnd_hpc.write_inp(problem, result, tmp_path / "sized.inp")

    verdict = wdnd_hpc.check(wdnd_hpc.load_problem(tmp_path / "sized.inp", min_pressure=10))
    assert verdict.feasible
    assert (verdict.cost, verdict.min_pressure_m) == pytest.approx((result.cost, result.min_pressure_m))
    assert case["file"] in NEED_EPANET_23 or epanet_pressures(tmp_path / "sized.inp")
