import errno
import fcntl
import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace

import pytest

from tests.campaign.bench import wait_until
from wdnd_hpc.campaign.store import claim
from wdnd_hpc.campaign.store.claim import LEASE_SECONDS, Claim, clear_old_claims


def can_take(place):
    with closing(Claim(place)) as attempt:
        return attempt.take()


def age(path, seconds):
    os.utime(path, (time.time() - seconds,) * 2)


@pytest.fixture
def place(tmp_path):
    return tmp_path / "run"


@pytest.fixture
def held(place):
    with closing(Claim(place)) as holder:
        assert holder.take()
        yield holder


def test_a_living_holder_on_this_machine_keeps_its_claim_however_long_it_is_silent(place, held):
    age(next(place.iterdir()), 10 * LEASE_SECONDS)
    assert not can_take(place)
    held.close()
    assert can_take(place)
    assert not any(place.parent.iterdir())


def no_locks(*_):
    raise OSError(errno.ENOSYS, "no locks")


@pytest.mark.parametrize("patch", [(claim, "_machine", lambda: "elsewhere"), (fcntl, "flock", no_locks)])
@pytest.mark.parametrize("skew", [-600, 0, 600])
def test_without_a_shared_lock_a_claim_lasts_for_its_lease_whatever_the_clocks(
    place, held, monkeypatch, patch, skew
):
    monkeypatch.setattr(*patch)
    token, clock = next(place.iterdir()), SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(claim, "time", clock)
    for now in (0, LEASE_SECONDS + 1):
        age(token, skew - now)  # the holder's heartbeat
        assert not can_take(place)
    now += LEASE_SECONDS - 1
    assert not can_take(place)
    now += 2
    with closing(Claim(place)) as successor:
        assert successor.take()
        assert not held.renew()
        held.close()
        assert successor.renew()


def test_the_holder_renews_its_lease(place, monkeypatch):
    monkeypatch.setattr(claim, "_HEARTBEAT_SECONDS", 0.01)
    with closing(Claim(place)) as holder:
        holder.take()
        token = next(place.iterdir())
        age(token, 1000)
        wait_until(lambda: token.stat().st_mtime > time.time() - 500)


def test_of_many_that_find_a_dead_claim_exactly_one_takes_it(place):
    with ThreadPoolExecutor(8) as threads:
        for _ in range(30):
            place.mkdir()
            (place / "dead").touch()
            age(place / "dead", 2 * claim.MOST_SKEW_SECONDS)
            rivals = [Claim(place) for _ in range(8)]
            assert sum(threads.map(Claim.take, rivals)) == 1
            for rival in rivals:
                rival.close()


def test_only_long_abandoned_claims_are_cleared(place, held):
    old = place.with_name("old")
    old.mkdir()
    (old / "dead").touch()
    for path in (old / "dead", old, place):
        age(path, 1e6)
    clear_old_claims(place.parent)
    assert list(place.parent.iterdir()) == [place]
    assert held.renew()
