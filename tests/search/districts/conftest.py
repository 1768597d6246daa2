import pytest

from wdnd_hpc import load_problem
from wdnd_hpc.generate.network import generate_network
from wdnd_hpc.generate.recipe import Recipe
from wdnd_hpc.search.districts import partition, waves


@pytest.fixture(scope="session", params=[1, 4], ids=["one reservoir", "four reservoirs"])
def mesh(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("mesh") / "mesh.inp"
    path.write_text(generate_network(Recipe("mesh", 420, 330, request.param)))
    return load_problem(path)


@pytest.fixture(autouse=True)
def small_districts(monkeypatch):
    monkeypatch.setattr(partition, "PIECE_LINKS", 50)
    monkeypatch.setattr(waves, "DISTRICT_LINKS", 150)
    monkeypatch.setattr(waves, "REPAIR_LINKS", 100)
