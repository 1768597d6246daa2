import json
import os
import shutil
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

from analysis.kill_trial import MPI_ENVIRONMENT, InProcess
from tests.campaign.bench import HERE
from wdnd_hpc.campaign.dispatch import launcher
from wdnd_hpc.campaign.dispatch.transport import Died
from wdnd_hpc.campaign.store.sealed import open_sealed
from wdnd_hpc.campaign.together import team
from wdnd_hpc.search.districts import partition, waves


class Workers(InProcess):
    """They answer last first. `fates` says what befalls the errands, in turn: "die", "stop" or nothing."""

    def __init__(self, size, stop, fates):
        super().__init__(stop)
        self.size, self._numbers, self._fates = size, [], fates

    def send(self, worker, errand):
        super().send(worker, errand)
        self._numbers.append(worker)

    def receive(self, timeout):
        if not self._numbers:
            return []
        fate = self._fates.pop(0) if self._fates else ""
        if fate == "stop":
            self._stop.request("the test")
        reply = super().receive(timeout)[0][1]
        return [(self._numbers.pop(), Died("signal 9") if fate == "die" else reply)]


@pytest.fixture
def solve(bench, monkeypatch):
    def run(*arguments, fates=(), status=0):
        def transport_on(ranks, jobs, stop, modules):
            return nullcontext(Workers(jobs, stop, list(fates)))

        monkeypatch.setattr(launcher, "transport_on", transport_on)
        assert bench.run("solve", *arguments, "--json") == status, bench.err
        return untimed(bench.out or "{}")

    return run


def untimed(output):
    return {name: value for name, value in json.loads(output).items() if "seconds" not in name}


@pytest.fixture
def mesh(bench, monkeypatch):
    monkeypatch.setattr(team, "FEWEST_PIPES", 100)
    monkeypatch.setattr(partition, "PIECE_LINKS", 50)
    monkeypatch.setattr(waves, "DISTRICT_LINKS", 150)
    assert bench.run("generate", "--pipes", 400, "--out", "mesh") == 0
    return next(Path("mesh").iterdir())


def test_a_schedulers_warning_leaves_no_time_for_a_bound(solve):
    arguments = "town.inp", "--jobs", 2, "--time-limit", 0.3, "--bound"
    assert "lower_bound" in solve(*arguments)
    assert "lower_bound" not in solve(*arguments, fates=["stop"], status=75)


def test_a_checkpoint_goes_on_as_a_plain_solve_would(bench, solve):
    solve("town.inp", "--max-tests", 50, "--checkpoint", "saved.h5")
    longer = solve("town.inp", "--max-tests", 300, "--checkpoint", "saved.h5")
    assert "Going on from saved.h5" in bench.err
    assert longer == solve("town.inp", "--max-tests", 300)


def test_a_file_that_is_not_this_solves_checkpoint_is_refused_and_kept(bench, solve):
    solve("town.inp", "--max-tests", 50, "--checkpoint", "saved.h5")
    before = {path: path.read_bytes() for path in Path().glob("*.*")}
    for flags, reason in [
        (("saved.h5", "--seed", 2, "--min-pressure", 10), "another problem and seed"),
        (("saved.h5", "--table", "saved.h5"), "something else too"),
        (("unruly.py",), "no checkpoint"),
        (("nowhere/saved.h5",), "cannot be written"),
    ]:
        solve("town.inp", "--checkpoint", *flags, status=2)
        assert reason in bench.err
    assert {path: path.read_bytes() for path in Path().glob("*.*")} == before


def test_workers_share_their_best_design_and_outlive_deaths_and_stops(bench, solve):
    asked = ("town.inp", "--jobs", 3, "--max-tests", 600)
    expected = solve(*asked)
    assert (expected["tested"], expected["seed"]) == (1800, 1)
    solve(*asked, "--checkpoint", "saved.h5", fates=["die", "", "", "", "stop"], status=75)
    with open_sealed(Path("saved.h5")) as file:
        pools = [{design.tobytes() for design in file[f"{number}/search/pool"]} for number in range(3)]
    assert set.intersection(*pools)
    assert solve(*asked, "--checkpoint", "saved.h5", "--jobs", 2) == expected
    solve(*asked, fates=["die"] * 9, status=2)
    assert "died 3 times" in bench.err


def test_a_network_with_a_tank_gets_the_best_of_several_searches(solve):
    asked = (HERE / "tank.inp", "--algorithm", "ils+", "--max-tests", 100)
    together = solve(*asked, "--jobs", 2)
    assert together["tested"] == 200
    assert together["cost"] <= solve(*asked)["cost"]


def test_districts_that_are_shared_out_come_to_the_cost_of_one_process(bench, solve, mesh):
    asked = (mesh, "--jobs", 2, "--max-tests", 150, "--checkpoint", "saved.h5")
    solve(*asked, fates=["", "die", "stop"], status=75)
    together = solve(*asked)
    assert "shared out among 2 workers" in bench.err
    alone = solve(mesh, "--algorithm", "wdnd_hpc.search.districts:Districts", "--max-tests", 300)
    assert together["cost"] == pytest.approx(alone["cost"], rel=0.005)
    assert together["iterations"] >= 1


def launch(*command):
    if not shutil.which("mpirun"):
        pytest.skip("mpirun is not installed")
    environment = os.environ | MPI_ENVIRONMENT
    ended = subprocess.run(["mpirun", *command], env=environment, capture_output=True, text=True, timeout=240)
    assert ended.returncode == 0, ended.stderr
    return ended.stdout


def test_ranks_under_mpirun_give_one_answer_which_is_that_of_local_workers(solve):
    asked = ["town.inp", "--max-tests", "300"]
    output = launch("-n", "3", sys.executable, "-m", "wdnd_hpc", "solve", *asked, "--json")
    assert untimed(output) == solve(*asked, "--jobs", 2)


@pytest.mark.parametrize(
    "script", ['exec "$0" -c "$1" $OMPI_COMM_WORLD_RANK$PMI_RANK', '"$0" -c "$1" same; true']
)
def test_ranks_that_are_someones_own_farm_each_work_alone(script):
    program = (
        "import sys; from wdnd_hpc.campaign.dispatch.launcher import ranks_at_one_task;"
        "print(ranks_at_one_task(sys.argv))"
    )
    assert launch("-n", "2", "bash", "-c", script, sys.executable, program).count("None") == 2
