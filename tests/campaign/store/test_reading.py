import errno
import itertools
from collections import defaultdict
from pathlib import Path


def test_files_that_nfs_calls_stale_at_first_are_read_again(bench, monkeypatch):
    assert bench.sweep("--seeds", 1) == 0
    read, is_stale = Path.read_bytes, defaultdict(lambda: itertools.cycle([True, False]))

    def read_over_nfs(path):
        if "results" in path.parts and path.suffix in (".json", ".h5") and next(is_stale[path]):
            raise OSError(errno.ESTALE, "Stale file handle", str(path))
        return read(path)

    monkeypatch.setattr(Path, "read_bytes", read_over_nfs)
    assert bench.sweep() == 0, bench.err
    assert "2 done" in bench.err
    assert bench.statuses() == ["done"] * 4
    assert {"format.json", "campaign.json", "instance.json", "seed-1.h5"} <= {path.name for path in is_stale}
