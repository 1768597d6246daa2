import pytest

from tests.samples import write
from wdnd_hpc.cli import main


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Runs `check` in the test's folder on a network, with more lines of its problem file."""
    monkeypatch.chdir(tmp_path)

    def run(network, *flags, settings=""):
        write(tmp_path, network)
        write(tmp_path, f'network = "town.inp"\n{settings}', "town.toml")
        return main(["check", "town.toml", *flags]), *capsys.readouterr()

    return run
