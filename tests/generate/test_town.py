import zlib

import pytest

from wdnd_hpc import check, load_problem
from wdnd_hpc.generate.network import generate_network
from wdnd_hpc.generate.recipe import recipe_named, recipe_of_size


@pytest.mark.parametrize(
    ("pipes", "meshedness", "zones"), [(20, 0.4, 1), (40, 0, 2), (100, 0.4, 5), (203, 0.15, 4)]
)
def test_a_town_has_the_parts_of_its_zones_and_holds_as_written(tmp_path, pipes, meshedness, zones):
    path = tmp_path / "town.inp"
    path.write_text(generate_network(recipe_of_size(pipes, meshedness, 1, zones)))
    problem = load_problem(path)
    equipment, pumped = problem.network.equipment, 1 + zones // 2
    assert len(problem.sized) == pipes
    assert (len(equipment.tanks), len(equipment.pumps), len(equipment.valves)) == (
        pumped,
        pumped,
        zones - pumped,
    )
    assert len(problem.network.operation.controls) == 2 * pumped
    assert check(problem).feasible


def test_a_town_follows_from_its_name_in_every_release():
    recipe = recipe_of_size(60, 0.15, 7, 3)
    assert recipe.name == "TOWN-P60-M15-Z3-7"
    assert recipe_named(recipe.name) == recipe
    assert zlib.crc32(generate_network(recipe).encode()) == 2160097843
