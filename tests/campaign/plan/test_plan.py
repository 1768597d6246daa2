"""Growing, moving, sharding and changing a campaign."""

import shutil
from pathlib import Path

import pytest

from tests.campaign.bench import CAMPAIGN
from wdnd_hpc.campaign.plan.plan import Plan, Shard
from wdnd_hpc.campaign.plan.settings import load_campaign

WIDE = CAMPAIGN.replace('["ils+"]', '["wide"]') + '[variants.wide]\nalgorithm = "ils+"\nalpha = 0.1\n'
PROBLEM = 'network = "town.inp"\ncatalogue = "prices.csv"\n'
PRICES = "diameter_mm,cost_per_m\n100,20\n200,50\n300,90\n400,140\n"


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))


@pytest.fixture
def swept(bench):
    """A finished campaign of a variant on a problem file."""
    bench.write(PRICES, "prices.csv")
    bench.write(PROBLEM, "town.toml")
    bench.write(WIDE.replace("town.inp", "town.toml"))
    assert bench.sweep() == 0, bench.err
    return bench


def test_a_grown_campaign_runs_only_what_is_new(bench):
    bench.sweep()
    before = bench.run_files()
    shutil.copy("town.inp", "village.inp")
    assert bench.sweep("--seeds", 3, "--algorithms", "ils", "ils+", "--instances", "*.inp") == 0
    assert "24 tasks: 4 done, 0 partly done, 20 waiting" in bench.err
    assert "Running 10 runs" in bench.err
    assert before.items() <= bench.run_files().items()
    assert bench.statuses() == ["done"] * 24


def test_a_shrunken_campaign_keeps_its_results_and_drops_what_was_waiting(bench, stop_after):
    stop_after(2)
    assert bench.sweep("--seeds", 50) == 75
    assert bench.sweep("--seeds", 2, 3) == 0
    assert [(row["seed"], row["status"]) for row in bench.rows()] == [(seed, "done") for seed in "112233"]


def test_campaigns_of_different_names_share_a_folder(bench, stop_after):
    bench.write(CAMPAIGN.replace("ils+", "ils"), "baseline.toml")
    stop_after(1)
    bench.sweep("baseline.toml")
    assert bench.sweep() == 0
    assert bench.statuses() == ["done", "partial", "waiting", "waiting"] + ["done"] * 4


def test_a_moved_folder_goes_on_and_needs_no_source_to_be_read(bench, stop_after, monkeypatch):
    expected = bench.unbroken()
    stop_after(1)
    bench.sweep()
    elsewhere = bench.home / "else where"
    elsewhere.mkdir()
    for name in ("results", "town.inp", "campaign.toml"):
        Path(name).rename(elsewhere / name)
    monkeypatch.chdir(elsewhere)
    assert bench.sweep() == 0
    assert bench.outcome(elsewhere / "results") == expected
    Path("town.inp").unlink()
    assert bench.run("export", "--designs", "best") == 0
    assert Path("best/town.inp").is_file()
    assert not any(bytes(bench.home) in path.read_bytes() for path in Path("results").rglob("*.*"))


def test_shards_divide_the_runs_between_them(bench):
    expected = bench.unbroken("--seeds", 5)
    for shard, runs_so_far in enumerate([2, 4, 5]):
        assert bench.sweep("--seeds", 5, "--shard", f"{shard}/3") == 0
        assert len(bench.run_files()) == runs_so_far
        assert len(bench.rows()) == 10
    assert bench.outcome() == expected


def test_the_longest_runs_go_first(bench):
    bench.sweep("--seeds", 1, "--max-tests", 300)
    Path("longer.inp").write_text(Path("town.inp").read_text().replace("[PATT", "11 C E 400 300 130\n[PATT"))
    plan = Plan(load_campaign(None, {"instances": ["*.inp"]}), Shard(), retry_failed=False)
    order = [(attempt.identity.instance, attempt.identity.seed) for attempt in plan.begin()]
    assert order == [("longer", 1), ("longer", 2), ("town", 2), ("town", 1)]


def test_a_dry_run_counts_shared_limits_once_and_writes_nothing(bench):
    assert bench.sweep("--dry-run", "--seeds", 9, "--time-limits", 60, 180, 300, 600) == 0
    assert "36 tasks: 0 done, 0 partly done, 36 waiting, 0 failed. Left: 1.50 CPU hours." in bench.out
    assert not bench.results.exists()


@pytest.mark.parametrize(
    ("name", "old", "new", "named"),
    [
        ("town.inp", "A 12 20", "A 12 21", "town: the network changed"),
        ("prices.csv", "200,50", "200,51", "town: the catalogue changed"),
        ("town.toml", "network", "min_pressure = 21\nnetwork", "town: the pressure limits changed"),
        ("town.toml", "network", "max_velocity = 3\nnetwork", "town: the velocity limit changed"),
        ("town.toml", "network", 'fixed_pipes = ["1"]\nnetwork', "town: the fixed pipes changed"),
        ("campaign.toml", "0.1", "0.2", "wide: alpha was 0.1, and is now 0.2"),
        ("campaign.toml", '"ils+"', '"ils"', "wide: it was ils+, and is now ils"),
        ("campaign.toml", "seeds", 'engine = "epanet"\nseeds', "the engine was native, and is now epanet"),
    ],
)
def test_a_change_is_named_and_never_mixed_in(swept, name, old, new, named):
    before = swept.run_files()
    edit(name, old, new)
    assert swept.sweep("--seeds", 3, 4) == 2
    assert named in swept.err
    assert "--results" in swept.err
    assert swept.run_files() == before
    (swept.results / "runs" / "town").rename("old")  # as the message advises
    assert swept.sweep("--seeds", 3, 4) == 0
    assert swept.statuses() == ["done"] * 4


def test_comments_line_ends_the_map_and_the_best_known_cost_may_change(swept):
    before = swept.run_files()
    edit("town.inp", "[END]", "; surveyed in May\n[COORDINATES]\nA 1 2\n[END]")
    edit("town.inp", "\n", "\r\n")
    edit("town.toml", "network", "best_known = 1000\nnetwork")
    assert swept.sweep() == 0
    assert swept.run_files() == before


def test_runs_copied_in_from_other_conditions_are_refused_by_readers(swept):
    edit("campaign.toml", "0.1", "0.2")
    swept.sweep("--seeds", 3, "--results", "other")
    shutil.copy("other/runs/town/wide/seed-3.h5", "results/runs/town/wide")
    assert swept.run("export") == 2
    assert "mixes runs that cannot be compared" in swept.err
