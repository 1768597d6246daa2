import math

import numpy as np
import pytest

from tests.samples import LOOP, changed, with_section, write
from wdnd_hpc import InputError, InputWarning, check, load_problem
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.problem import problem_files
from wdnd_hpc.write.problem_copy import save_problem

SETTINGS = """\
network = 'données\\town.inp'
catalogue = "prices.csv"
min_pressure = 25
max_velocity = inf
pressure_limits = "limits.csv"
fixed_pipes = ["P1", 5]
best_known = 1_000
"""


@pytest.fixture
def problem_file(tmp_path):
    (tmp_path / "données").mkdir()
    write(tmp_path / "données", changed(LOOP, "P5", "5", "H-W", "D-W", " 130 ", " 0.1 ", "C ", "=Ç "))
    write(tmp_path, "size (inch),cost/ft,roughness_mm\n6,7.125,0.007\n4,3,0.007\n", "prices.csv")
    write(tmp_path, "node,min pressure (psi),max_pressure_m\nB,40,60.125\nD,none,\n", "limits.csv")
    return write(tmp_path, SETTINGS, "east.toml")


def test_the_defaults_are_the_papers(tmp_path):
    problem = load_problem(write(tmp_path, LOOP))
    assert (problem.name, len(problem.catalogue), problem.limits.max_velocity) == ("town", 16, 2)
    assert problem.limits.min_pressure.tolist() == [20] * 4
    assert problem.cost(problem.uniform(0)) == 2100 * 9


def test_a_problem_file_names_files_beside_itself(problem_file):
    problem = load_problem(problem_file)
    assert (problem.name, problem.best_known, problem.limits.max_velocity) == ("east", 1000, math.inf)
    assert (problem.sized.tolist(), problem.limits.min_pressure[0], len(problem.catalogue)) == (
        [1, 2, 3],
        25,
        2,
    )
    assert [path.name for path in problem_files(problem_file)] == [
        "east.toml",
        "town.inp",
        "prices.csv",
        "limits.csv",
    ]


def test_arguments_override_the_file_even_when_zero_or_empty(problem_file):
    problem = load_problem(problem_file, min_pressure=0, max_velocity=1.5, fixed_pipes=[])
    assert (problem.limits.min_pressure[0], problem.limits.max_velocity, len(problem.sized)) == (0, 1.5, 5)


def test_a_saved_copy_is_the_same_problem_to_the_last_bit(problem_file, tmp_path):
    problem = load_problem(problem_file)
    copy = load_problem(save_problem(problem, tmp_path / "copy"))

    assert (copy.name, copy.source, copy.best_known) == (problem.name, problem.source, problem.best_known)
    np.testing.assert_equal(
        [copy.sized, vars(copy.catalogue), vars(copy.limits)],
        [problem.sized, vars(problem.catalogue), vars(problem.limits)],
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "min_pressure",
            "min_presure",
            "line 3: there is no key 'min_presure'. The nearest is 'min_pressure'",
        ),
        ("network =", "netwrok =", "The nearest is 'network'"),
        ("= 25", '= "25"', "line 3: min_pressure .* without quotes"),
        ("= 25", "= 25,5", "line 3: .*decimal point"),
        ("= inf", "= 0", "line 4: max_velocity .*greater than 0"),
        ('"prices.csv"', '"C:\\Users\\me.csv"', "line 2: .*with /"),
        ('"prices.csv"', '"gone.csv"', r"gone\.csv: there is no such file"),
        ('"P1"', '"P11"', "no pipe 'P11' to keep fixed. Did you mean 'P1'"),
        ('"P1"', '"P1", "P2", "P3", "P4"', "nothing to size"),
    ],
)
def test_a_bad_problem_file_is_refused(problem_file, old, new, message):
    problem_file.write_text(changed(SETTINGS, old, new), encoding="utf-8-sig")
    with pytest.raises(InputError, match=message):
        load_problem(problem_file)


def test_a_placeholder_cannot_be_fixed(tmp_path):
    with pytest.raises(InputError, match="P1 cannot be kept fixed"):
        load_problem(write(tmp_path, changed(LOOP, "500 300", "500 0")), fixed_pipes=["P1"])


def test_a_roughness_in_the_network_that_suits_another_law_is_warned_of(tmp_path):
    with pytest.warns(InputWarning, match="pipe P1: a roughness of 130 does not suit"):
        load_problem(write(tmp_path, changed(LOOP, "H-W", "D-W")))


def test_a_junction_that_is_shut_off_and_draws_nothing_has_no_limits(tmp_path):
    text = with_section("[STATUS]\nP4 Closed\nP5 Closed", changed(LOOP, "D 9 15", "D 59 0"))
    with pytest.warns(InputWarning, match="cut off junction D"):
        assert check(write(tmp_path, text)).feasible


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.inp").open("wb") as file:
        file.truncate(ceilings.FILE_BYTES + 1)
    with pytest.raises(InputError, match="200,000,001 bytes"):
        load_problem(tmp_path / "huge.inp")
