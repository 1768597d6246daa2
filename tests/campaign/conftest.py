from contextlib import closing

import pytest

from tests.campaign.bench import Bench
from wdnd_hpc.campaign.run import attempt


@pytest.fixture
def bench(tmp_path, monkeypatch, capsys):
    with closing(Bench(tmp_path, monkeypatch, capsys)) as made:
        yield made


@pytest.fixture
def stop_after(bench, monkeypatch):
    """`stop_after(3)` stops the next sweep in this process once it has written three checkpoints."""
    write, left = attempt.write_atomically, []

    def write_and_count(path, data):
        write(path, data)
        if left and left.pop():
            bench.stop.request("the test")

    monkeypatch.setattr(attempt, "write_atomically", write_and_count)
    return lambda checkpoints: left.extend([True] + [False] * (checkpoints - 1))
