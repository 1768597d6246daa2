import pickle
import subprocess
import sys

import pytest

from wdnd_hpc.errors import InputError
from wdnd_hpc.search.algorithms import find_algorithm

TABU = f"{__name__}:Tabu"


class Tabu:
    def __init__(self, problem, engine, rng, tenure=7, memory=None):
        self.arguments = problem, engine, rng, tenure, memory

    advance = save = restore = print


def test_ils_plus_has_the_papers_parameters():
    assert find_algorithm("ils+").parameters == {
        "alpha": 0.05,
        "reduction_factor": 4,
        "pool_size": 3,
        "dispersed_probability": 0.95,
    }


def test_the_dispersed_probability_follows_alpha_unless_it_is_given():
    assert find_algorithm("ils+", {"alpha": 0.1}).parameters["dispersed_probability"] == 0.9
    given = {"alpha": 0.1, "dispersed_probability": 0.1}
    assert find_algorithm("ils+", given).parameters["dispersed_probability"] == 0.1


def test_a_variant_keeps_its_own_name_and_can_be_sent_to_a_worker():
    wide = find_algorithm("ils+", {"alpha": 0.1}, "wide")
    assert (wide.name, wide.base) == ("wide", "ils+")
    assert pickle.loads(pickle.dumps(wide)) == wide


def test_a_users_class_is_built_with_its_parameters():
    assert find_algorithm(TABU).parameters == {"tenure": 7}
    assert find_algorithm(TABU, {"memory": [1]}).build("p", "e", "r").arguments == ("p", "e", "r", 7, [1])


@pytest.mark.parametrize(
    ("base", "parameters", "message"),
    [
        ("ILS+", {}, "Did you mean 'ils\\+'"),
        ("ils+", {"alfa": 0.1}, "no parameter 'alfa'.*alpha"),
        ("ils", {"dispersed_probability": 0.5}, "no parameter 'dispersed_probability'"),
        ("anneal", {"alpha": 0.1}, "It takes none"),
        ("ils+", {"alpha": 1.5}, "alpha of ils\\+ must be a number from 0 to 1, not 1.5"),
        ("ils+", {"alpha": float("nan")}, "must be a number"),
        ("ils+", {"alpha": "0.1"}, "must be a number"),
        ("ils+", {"pool_size": 2.5}, "must be a whole number"),
        ("ils+", {"reduction_factor": True}, "must be a whole number"),
        ("no_such_package:Tabu", {}, "PYTHONPATH"),
        (f"{__name__}:Missing", {}, "cannot be imported.*Missing"),
        ("pathlib:Path", {}, "not a search"),
        (TABU, {"tenur": 3}, "Did you mean 'tenure'"),
    ],
)
def test_a_mistake_is_named(base, parameters, message):
    with pytest.raises(InputError, match=message):
        find_algorithm(base, parameters)


def test_finding_an_algorithm_does_not_load_the_compiler():
    code = "import sys, wdnd_hpc.search.algorithms as a; a.find_algorithm('anneal')"
    code += "; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
