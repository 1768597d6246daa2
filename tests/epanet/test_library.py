import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from wdnd_hpc.epanet import library
from wdnd_hpc.errors import InputError


def test_a_wntr_that_has_moved_its_library_still_serves(monkeypatch, tmp_path):
    real = Path(library.library_path())
    wntr = SimpleNamespace(origin=tmp_path / "__init__.py")
    monkeypatch.delenv("WDND_EPANET_LIBRARY", raising=False)
    monkeypatch.setattr(library, "find_spec", {"wntr": wntr}.get)
    monkeypatch.setattr(library, "_IN_WNTR", SimpleNamespace(get=lambda _: f"gone{real.suffix}"))
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / f"libepanet9{real.suffix}").write_text("for another processor")
    with pytest.raises(InputError, match="pip install epanet-plus"):
        library.library_path()
    moved = shutil.copy(real, tmp_path / "bin" / f"libepanet{real.suffix}")
    assert library.library_path() == str(moved)
