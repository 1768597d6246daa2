from contextlib import closing
from functools import partial

import pytest

from tests.campaign.dispatch import errands
from wdnd_hpc.campaign.dispatch import dispatcher
from wdnd_hpc.campaign.dispatch.dispatcher import Dispatcher
from wdnd_hpc.campaign.dispatch.local import LocalTransport
from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.dispatch.transport import Died


@pytest.fixture
def two_workers():
    with closing(LocalTransport(2)) as transport:
        yield transport


def test_a_free_worker_takes_the_jobs_in_order_while_the_other_is_busy(two_workers, tmp_path):
    quick = [partial(errands.answer, number) for number in range(20)]
    work = [partial(errands.wait_for, tmp_path / "go"), *quick, partial(errands.touch, tmp_path / "go")]
    answers = [reply for _, reply in Dispatcher(two_workers, work, Stop()).replies() if reply]
    assert [number for number, _ in answers] == list(range(20))
    assert len({process for _, process in answers}) == 1


@pytest.mark.parametrize("modules", [(), ("colorsys",)])
def test_workers_import_what_they_will_need_unasked(modules):
    with closing(LocalTransport(2, modules)) as transport:
        work = [partial(errands.has_imported, "colorsys")] * 2
        assert [reply for _, reply in Dispatcher(transport, work, Stop()).replies()] == [bool(modules)] * 2


def test_dead_workers_are_reported_and_replaced(two_workers):
    replies = dict(
        Dispatcher(
            two_workers, [*[partial(errands.die) for _ in "abc"], partial(errands.answer, 7)], Stop()
        ).replies()
    )
    assert list(replies.values()).count(Died("exit status 3")) == 3
    assert len(replies) == 4


def test_a_job_that_will_not_stop_is_abandoned(two_workers, tmp_path, monkeypatch):
    monkeypatch.setattr(dispatcher, "GRACE_SECONDS", 0.2)
    stop, deaf = Stop(), partial(errands.ignore_the_stop, tmp_path / "begun")
    sweep = Dispatcher(two_workers, [deaf], stop)
    assert not list(sweep.replies(lambda: (tmp_path / "begun").exists() and stop.request("the test")))
    assert list(sweep.running.values()) == [deaf]
