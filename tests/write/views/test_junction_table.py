import csv
from pathlib import Path

import pytest

from tests.samples import changed, write
from tests.write.views.hill import FIRE, HILL, pressures


@pytest.fixture
def rows(check):
    def read(network, *flags, **options):
        check(network, "--junction-table", "junctions.csv", *flags, **options)
        return list(csv.DictReader(Path("junctions.csv").read_text("utf-8-sig").splitlines()))

    return read


def test_lowest_and_highest_pressures_with_their_times(rows):
    _, row = rows(changed(HILL, "\nB ", "\n=B ", "A B", "A =B"))
    assert [row[key] for key in ("junction", "lowest_at", "highest_at", "status")] == [
        "'=B",
        "1:00",
        "2:00",
        "ok",
    ]
    low, high = pressures(2)[1], pressures(0.5)[1]
    found = [
        float(row[f"{key}_m"]) for key in ("lowest_pressure", "highest_pressure", "min_pressure", "margin")
    ]
    assert found == pytest.approx([low, high, 20, low - 20], abs=0.005)


def test_us_units(rows):
    row, _ = rows(HILL, "--units", "us")
    assert float(row["elevation_ft"]) == 32.808
    assert float(row["lowest_pressure_psi"]) == pytest.approx(pressures(2)[0] * 1.4223, abs=0.005)


def test_the_margin_is_the_least_of_the_day_and_the_cases(rows):
    first, second = rows(HILL, settings=FIRE)
    assert (first["margin_case"], second["margin_case"]) == ("", "'=fire")
    assert float(second["margin_m"]) == pytest.approx(pressures(2, 5)[1] - 14, abs=0.01)
    assert float(second["lowest_pressure_m"]) == pytest.approx(pressures(2)[1], abs=0.005)


def test_each_missed_limit_has_its_status(rows, tmp_path):
    write(tmp_path, "node,min_pressure,max_pressure\nA,none,45\nB,30,\n", "limits.csv")
    first, second = rows(HILL, "--pressure-limits", "limits.csv")
    assert (first["status"], first["margin_m"], second["status"]) == ("too high", "", "too low")
    assert float(first["margin_to_max_m"]) == pytest.approx(45 - pressures(0.5)[0], abs=0.005)


def test_no_figure_is_given_where_the_water_cannot_get(rows):
    _, row = rows(changed(HILL, "500 100", "500 2"))
    assert (row["lowest_pressure_m"], row["margin_m"], row["status"]) == ("", "", "no supply")


def test_no_junction_is_ok_on_water_from_an_empty_tank(rows):
    found = rows(changed(HILL, "[RESERVOIRS]\nR 60", "[TANKS]\nR 60 1 0 2 2 0", "1000 200", "1 1000"))
    assert "ok" not in {row["status"] for row in found}
    assert rows(HILL)[0]["status"] == "ok"
