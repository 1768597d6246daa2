import pytest

from wdnd_hpc.cli import main


def generate(folder, *arguments):
    return main(["generate", "--out", str(folder), *arguments])


def test_the_files_are_listed_and_can_be_made_again_from_their_names(tmp_path, capsys):
    assert generate(tmp_path / "a", "--pipes", "20", "50", "--meshedness", "0.1", "--seed", "0") == 0
    names = ["SYN-P20-M10-0", "SYN-P50-M10-0"]
    assert capsys.readouterr().out.splitlines() == [str(tmp_path / "a" / f"{name}.inp") for name in names]
    assert generate(tmp_path / "b", "--names", *names) == 0
    for name in names:
        assert (tmp_path / "a" / f"{name}.inp").read_bytes() == (tmp_path / "b" / f"{name}.inp").read_bytes()


def test_the_suite_has_150_networks(tmp_path):
    assert generate(tmp_path, "--suite") == 0
    assert len(list(tmp_path.glob("SYN-MP-*-[1-5].inp"))) == 150


def test_an_edited_network_is_not_replaced(tmp_path, capsys):
    assert generate(tmp_path) == generate(tmp_path) == 0
    (path,) = tmp_path.iterdir()
    path.write_text("edited")
    assert generate(tmp_path) == 2
    assert path.read_text() == "edited"
    assert "holds another network" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--pipes 5", "10 to 100,000 pipes"),
        ("--pipes 50 100001", "10 to 100,000 pipes"),
        ("--meshedness nan", "from 0 to 0.4"),
        ("--seed -1", "0 or more"),
        ("--names HG-MP-1-1", "not the name of a generated network"),
        ("--suite --seed 2", "go with --pipes"),
        ("--suite --zones 2", "go with --pipes"),
        ("--pipes 100 --zones 0", "one zone or more"),
        ("--pipes 100 --zones 6", "at least 20 pipes each"),
    ],
)
def test_an_impossible_request_is_refused_and_writes_nothing(tmp_path, capsys, arguments, message):
    assert generate(tmp_path, *arguments.split()) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
