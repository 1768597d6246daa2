import logging
import sys
import time
from contextlib import closing

from wdnd_hpc.campaign.progress import Progress


def test_a_log_gets_a_plain_line_for_each_percent_and_at_least_every_ten_minutes(monkeypatch, caplog, capsys):
    caplog.set_level(logging.INFO, "wdnd_hpc")
    now = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    with closing(Progress(total=1000, ended=0)) as progress:
        for now[0], tasks in [(5, 10), (12, 0), (100, 1), (700, 0)]:
            progress.advance(tasks)
            progress.show(running=3)
    assert caplog.messages == [
        "[00:12] 10 of 1,000 tasks (1%), 3 running",
        "[11:40] 11 of 1,000 tasks (1%), 3 running",
    ]
    assert "\r" not in capsys.readouterr().err


def test_a_terminal_gets_a_bar_that_starts_from_the_tasks_done(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    Progress(total=8, ended=2).close()
    assert "| 2/8 [" in capsys.readouterr().err
