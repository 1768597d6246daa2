"""Results of a network with a tank, as the first release stored them in store/rules-1.

It ran `sweep --instances tank.inp --algorithms ils+ --seeds 2 --max-tests 5 400`. The longer tasks found
designs that drain the tank and go on drawing from it, which that release confirmed.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest

from tests.campaign.bench import HERE
from wdnd_hpc.campaign.plan import instance_copies
from wdnd_hpc.campaign.results.reader import Results, load_results
from wdnd_hpc.campaign.store.run_file import RULES, read_run
from wdnd_hpc.errors import InputWarning
from wdnd_hpc.hydraulics import verdict

FIRST_RUN = Path("results/runs/tank/ils+/seed-1.h5")
SAFE_COST, UNSAFE_COST = 1_189_000, 496_600
pytestmark = pytest.mark.filterwarnings("ignore:Flagged")


@pytest.fixture
def old(bench):
    shutil.copytree(HERE / "store" / "rules-1", bench.results)
    shutil.copy(HERE / "tank.inp", bench.home)
    bench.write('instances = ["tank.inp"]\nalgorithms = ["ils+"]\nseeds = 2\nmax_tests = [5, 400]\n')
    return bench


@pytest.fixture
def judged(monkeypatch):
    """The diameters of each design that is judged again."""
    assess, calls = verdict.assess, []

    def assess_and_note(problem, sizes):
        calls.append(tuple(sizes.diameter))
        return assess(problem, sizes)

    monkeypatch.setattr(verdict, "assess", assess_and_note)
    return calls


def test_a_design_that_fails_is_flagged_and_stays_in_its_file(old):
    before = old.run_files()
    stored = list(csv.DictReader(Path("results/export.csv").read_text().splitlines()))
    with pytest.warns(InputWarning, match="not counted as feasible: 2 tasks of tank"):
        rows = old.rows()
    assert rows[::2] == [row | {"flag": "", "stored_cost": "", "lower_bound": ""} for row in stored[::2]]
    for row in rows[1::2]:
        assert (row["status"], row["feasible"], row["cost"]) == ("done", "False", "")
        assert float(row["stored_cost"]) == UNSAFE_COST
        assert row["flag"].startswith("The stored design fails under the present rules: tank T is empty")
    frame = load_results("results")
    assert list(frame.feasible) == [True, False] * 2
    assert (frame.cost.min(), frame.stored_cost.min()) == (SAFE_COST, UNSAFE_COST)
    assert old.run_files() == before


def test_the_exported_design_is_the_cheapest_that_holds(old):
    assert old.run("export", "--designs", "best") == 0
    assert "gets the cheapest that holds, at 1,189,000.00" in old.err
    assert old.run("check", "best/tank.inp", "--json") == 0
    assert json.loads(old.out)["cost"] == pytest.approx(SAFE_COST)


def test_the_report_compares_no_flagged_task_and_gives_the_reason(old):
    from wdnd_hpc.report.comparison import compare
    from wdnd_hpc.report.evidence import read_evidence
    from wdnd_hpc.report.tables.missing import missing_table

    evidence = read_evidence(old.results)
    comparison = compare(evidence.tasks, evidence.instances)
    assert set(comparison.results["cost"]) == {SAFE_COST}
    missing = missing_table(evidence.tasks, comparison).frame
    assert missing["tasks"][missing["reason"].str.contains("present rules")].sum() == 2


def test_each_distinct_design_is_judged_once(old, judged):
    assert old.run("export", "--designs", "best") == 0
    designs = {each.tobytes() for path in old.run_files() for each in read_run(path).designs.values()}
    assert len(judged) == len(set(judged)) == len(designs) < 4


def test_new_results_and_old_ones_of_plain_networks_are_not_judged_again(old, judged):
    assert old.sweep("--results", "new", "--engine", "epanet") == 0
    assert load_results("new").feasible.all()
    assert load_results(HERE / "store" / "checkpoints-1" / "epanet").feasible.all()
    assert not judged


def test_a_design_that_cannot_be_judged_is_flagged_too(old):
    next(old.results.rglob("network.inp")).write_text("lost")
    assert {row["flag"][:34] for row in old.rows()} == {"The stored design cannot be judged"}
    assert Results("results").best_design("tank") is None


def test_a_search_saved_under_older_rules_starts_over_and_keeps_its_results(old, stop_after):
    longer = ("--seeds", 1, "--max-tests", 100, 600)
    expected, before = old.unbroken(*longer, "--engine", "epanet"), read_run(FIRST_RUN).summary.results
    stop_after(1)
    assert old.sweep(*longer) == 75
    assert "Its search starts over" in old.err
    assert old.sweep(*longer) == 0
    assert "starts over" not in old.err
    assert expected.items() <= old.outcome().items()
    after = read_run(FIRST_RUN).summary.results
    assert before.items() < after.items()
    assert [figures.rules for figures in after.values()] == [1, RULES, 1, RULES]


def test_auto_stays_on_epanet_where_the_stored_runs_were_made_on_it(bench, monkeypatch):
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(instance_copies, "choose_engine", lambda *_: ("epanet", "no other can"))
        assert bench.sweep("--seeds", 1) == 0
    Path("town.inp").write_text("; read it again\n" + Path("town.inp").read_text())
    assert bench.sweep() == 0
    assert "The EPANET engine runs town: the stored runs were made on it" in bench.err
    assert {row["engine"] for row in bench.rows()} == {"epanet"}
    assert bench.sweep("--engine", "native") == 2
    shutil.rmtree("results/runs/town")
    assert bench.sweep() == 0
    assert {row["engine"] for row in bench.rows()} == {"native"}
