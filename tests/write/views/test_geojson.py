import json
from pathlib import Path

import pytest

from tests.samples import LOOP, changed, write
from tests.write.views.hill import HILL, loss, pressures


def features():
    collection = json.loads(Path("town.geojson").read_bytes(), parse_constant=pytest.fail)
    return collection, {each["properties"]["name"]: each for each in collection["features"]}


def test_pipes_follow_their_vertices_and_values_stay_si(check):
    _, _, said = check(HILL, "--geojson", "town.geojson", "--crs", "epsg:27700", "--units", "us")
    collection, found = features()
    assert (collection["crs"]["properties"]["name"], "warning" in said) == (
        "urn:ogc:def:crs:EPSG::27700",
        False,
    )
    line = [[401000, 300000], [401100, 300100], [401100.5, 300300], [401000, 300400]]
    assert found["P2"]["geometry"] == {"type": "LineString", "coordinates": line}
    keys = "diameter_mm", "max_flow_l_s", "max_velocity_m_s", "max_gradient_m_km"
    assert [found["P2"]["properties"][key] for key in keys] == pytest.approx(
        [100, 10, 1.273, loss(1000, 10, 100)], abs=0.01
    )
    assert found["A"]["properties"]["lowest_pressure_m"] == pytest.approx(pressures(2)[0], abs=0.005)
    assert found["R"]["properties"] == {"name": "R", "kind": "reservoir"}


def test_only_a_duplicate_that_is_laid_is_a_feature(check, tmp_path):
    write(tmp_path, "pipe,diameter_mm,action\nP1,200,keep\nP2,150,duplicate\n", "design.csv")
    settings = '[[pipes]]\nids = ["*"]\noptions = ["keep", "duplicate"]'
    check(HILL, "--design", "design.csv", "--geojson", "town.geojson", settings=settings)
    pipes = [each for each in features()[1].values() if each["properties"]["kind"] == "pipe"]
    built = [(each["properties"]["action"], each["properties"]["diameter_mm"]) for each in pipes]
    assert built == [("keep", 200), ("keep", 100), ("duplicate", 150)]
    assert pipes[2]["geometry"] == pipes[1]["geometry"]


def test_no_position_is_made_up(check):
    _, out, _ = check(changed(HILL, "B 401000 300400\n", ""), "--geojson", "town.geojson", "--json")
    assert [name for name, each in features()[1].items() if each["geometry"] is None] == ["P2", "B"]
    assert [each[:22] for each in json.loads(out)["warnings"]] == [
        "Node B: no coordinates",
        "The coordinates are no",
    ]
    status, _, said = check(LOOP, "--geojson", "other.geojson")
    assert (status, "no [COORDINATES]" in said, Path("other.geojson").exists()) == (2, True, False)
