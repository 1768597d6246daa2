import locale
import os
import shutil
import subprocess
import tempfile

import pytest

from tests.samples import LOOP
from wdnd_hpc import InputError
from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.library import library
from wdnd_hpc.epanet.project import EpanetError, Project


def test_no_scratch_file_or_descriptor_outlives_a_project(tmp_path, monkeypatch):
    scratch = tmp_path / "临时 é"
    scratch.mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    descriptors = len(os.listdir("/dev/fd"))  # noqa: PTH208

    with Project(LOOP) as project:
        assert project.count(codes.LINK_COUNT) == 5
        assert list(tmp_path.rglob("*")) == [scratch]
    with pytest.raises(EpanetError):
        Project(LOOP.replace("R A", "R Z"))
    assert list(tmp_path.rglob("*")) == [scratch]
    assert len(os.listdir("/dev/fd")) <= descriptors  # noqa: PTH208


@pytest.fixture
def decimal_comma_locale(tmp_path, monkeypatch):
    build = ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "comma"]
    if not shutil.which("localedef") or subprocess.run(build, capture_output=True).returncode:
        pytest.skip("localedef cannot build a German locale: Debian's package is `locales`")
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    before = locale.setlocale(locale.LC_NUMERIC)
    locale.setlocale(locale.LC_NUMERIC, "comma")
    yield
    locale.setlocale(locale.LC_NUMERIC, before)


def test_numbers_are_read_rightly_in_a_program_that_uses_decimal_commas(decimal_comma_locale):
    with Project(LOOP) as project:
        assert project.node_values(codes.ELEVATION, [1]) == pytest.approx([10.5])
    assert locale.localeconv()["decimal_point"] == ","


def test_a_library_that_cannot_be_loaded_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("WDND_EPANET_LIBRARY", str(tmp_path / "libnone.so"))
    with pytest.raises(InputError, match=r"libnone\.so.*WDND_EPANET_LIBRARY"):
        library.__wrapped__()
