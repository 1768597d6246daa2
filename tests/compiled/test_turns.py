import threading
import time

import pytest
from filelock import SoftFileLock

from wdnd_hpc.compiled import turns
from wdnd_hpc.compiled.turns import turn_to_compile


@pytest.fixture(autouse=True)
def without_flock(monkeypatch):
    monkeypatch.setattr(turns, "FileLock", SoftFileLock)
    monkeypatch.setattr(turns, "PULSE_SECONDS", 0.01)
    monkeypatch.setattr(turns, "SILENCE_SECONDS", 0.5)


def test_a_marker_that_a_killed_process_left_is_broken(tmp_path):
    (tmp_path / "compile.lock").write_text("1\nanother-node\n")
    with turn_to_compile(tmp_path):
        assert "another-node" not in (tmp_path / "compile.lock").read_text()
    assert not (tmp_path / "compile.lock").exists()


def test_a_holder_with_a_pulse_is_waited_for(tmp_path):
    order = []

    def second():
        with turn_to_compile(tmp_path):
            order.append("second")

    with turn_to_compile(tmp_path):
        (waiter := threading.Thread(target=second)).start()
        time.sleep(2 * turns.SILENCE_SECONDS)
        order.append("first")
    waiter.join()
    assert order == ["first", "second"]
