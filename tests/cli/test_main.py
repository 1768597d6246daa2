from importlib.metadata import version

import pytest

from wdnd_hpc.cli import COMMANDS, main


def printed(capsys, *arguments):
    with pytest.raises(SystemExit, match="0"):
        main(arguments)
    return capsys.readouterr().out


def test_version(capsys):
    assert printed(capsys, "--version") == f"wdnd-hpc {version('wdnd-hpc')}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_an_example_in_its_help(capsys, command):
    assert f"wdnd-hpc {command}" in printed(capsys, command, "--help").partition("\nexample")[2]
