import pytest

from tests.samples import LOOP, write
from tests.search.ils.toy import random_problem, toy_problem
from wdnd_hpc import load_problem
from wdnd_hpc.report.evidence import in_reading_order
from wdnd_hpc.report.instances import LARGE, SMALL, describe_instances, group_of
from wdnd_hpc.report.outline import outline_of


@pytest.mark.parametrize(
    ("name", "group"),
    [
        ("HG-MP-12-4", "HG-MP-12"),
        ("SYN-MP-12-4", "SYN-MP-12"),
        ("SYN-P2000-M15-7", "SYN-P2000-M15"),
        ("HG-MP-12", "HG-MP-12"),
        ("day-100", "day-100"),
    ],
)
def test_real_instances_and_stand_ins_are_grouped_alike(name, group):
    assert group_of(name) == group


def test_meshedness_counts_loops_in_each_part_of_the_network():
    two_triangles = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)]
    assert outline_of(toy_problem(two_triangles, [1] * 6)).meshedness == pytest.approx(2 / 7)


def test_the_split_is_at_500_pipes_and_keeps_a_group_together():
    pipes = {"a": 499, "b": 500, "HG-MP-1-1": 490, "HG-MP-1-2": 502}
    described = describe_instances(
        (name, outline_of(random_problem(1, pipes=count))) for name, count in pipes.items()
    )
    assert described["size"].tolist() == [SMALL, LARGE, SMALL, SMALL]


def test_numbers_in_names_are_sorted_as_numbers():
    assert in_reading_order(["day-1009", "day-499", "a"]) == ["a", "day-499", "day-1009"]


def test_duplicates_are_not_counted_as_pipes(tmp_path):
    write(tmp_path, LOOP)
    brief = 'network = "town.inp"\n[[pipes]]\nids = ["*"]\noptions = ["keep", "duplicate"]'
    outline = outline_of(load_problem(write(tmp_path, brief, "town.toml")))
    assert (outline.pipes, outline.meshedness) == (5, 1 / 5)
