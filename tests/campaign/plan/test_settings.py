import shutil
from pathlib import Path

import pytest

from tests.campaign.bench import CAMPAIGN
from wdnd_hpc.campaign.plan.settings import load_campaign


def test_without_a_file_it_is_the_papers_protocol_on_the_instances_folder(bench):
    Path("campaign.toml").unlink()
    Path("instances").mkdir()
    shutil.copy("town.inp", "instances/Town.INP")
    tasks = load_campaign(None).tasks
    assert (tasks.instances, tasks.algorithms) == (["Town"], ["ils", "ils+"])
    assert (tasks.seeds, tasks.time_limits) == (list(range(1, 11)), [60, 180, 300, 600])


def test_paths_in_a_file_are_relative_to_it_and_those_in_flags_to_the_working_folder(bench):
    Path("a[1]").mkdir()
    shutil.copy("town.inp", "a[1]/village.inp")
    bench.write('instances = ["*"]', "a[1]/study.toml")
    campaign = load_campaign(Path("a[1]/study.toml"))
    assert (campaign.instances, campaign.folder.root) == (
        {"village": Path("a[1]/village.inp")},
        Path("a[1]/results"),
    )
    campaign = load_campaign(Path("a[1]/study.toml"), {"instances": ["town.inp"], "results": "out"})
    assert (campaign.instances, campaign.folder.root) == ({"town": Path("town.inp")}, Path("out"))


def test_a_limit_flag_replaces_the_files_limits_and_repeats_are_dropped(bench):
    flags = {"time_limits": [5.0, 1.0, 5.0], "seeds": [7, 7], "instances": ["town.inp", "./*.inp"]}
    tasks = load_campaign(None, flags).tasks
    assert (tasks.time_limits, tasks.max_tests, tasks.seeds, tasks.instances) == ([1, 5], [], [7], ["town"])


def test_a_pattern_never_matches_the_copies_in_the_results(bench):
    bench.sweep()
    assert list(load_campaign(None, {"instances": ["**/*.inp"]}).instances) == ["town"]


def test_a_count_of_seeds_in_quotes_is_told_what_it_should_be(bench):
    bench.write(CAMPAIGN.replace("seeds = 2", 'seeds = "2"'))
    assert bench.sweep() == 2
    assert "must be a number of seeds" in bench.err


def test_a_variant_can_be_given_as_a_flag(bench):
    assert bench.sweep("--variants", 'wide={algorithm="ils+",alpha=0.3}', "--algorithms", "wide") == 0
    assert b'"alpha": 0.3' in bench.run_file(algorithm="wide").read_bytes()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time_limit = 5", "The nearest is 'time_limits'"),
        ("time_limits = [0]", "time_limits cannot be"),
        ("time_limits = [inf]", "time_limits cannot be"),
        ("time_limits = []", "time_limits cannot be"),
        ("checkpoint_every = true", "checkpoint_every cannot be"),
        ('engine = "fast"', "engine cannot be"),
        ('results = "town.inp"', "town.inp is a file"),
        ("[variants.wide]\nalpha = 0.1", "does not say what it varies"),
        ('[variants.wide]\nalgorithm = "ils+"\nalfa = 0.1', "Did you mean 'alpha'?"),
        ('[variants."ils+"]\nalgorithm = "ils"', "may not be called 'ils+'"),
    ],
)
def test_a_bad_key_is_named(bench, text, message):
    bench.write(CAMPAIGN + text)
    assert bench.sweep() == 2
    assert message in bench.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["nowhere.toml"], "nowhere.toml"),
        (["town.inp"], "Name it after --instances"),
        (["TOWN.toml"], "This file takes instances, algorithms"),
        (["--dry-run", "--results", "town.inp"], "town.inp is a file"),
        (["--instances", "*.net"], "There is no instance at *.net"),
        (["--instances", "town.inp", "TOWN.toml"], "would both be the instance"),
        (["--algorithms", "nowhere:Search"], "cannot be imported"),
        (["--algorithms", "wid", "--variants", 'wide={algorithm="ils"}'], "Did you mean 'wide'?"),
        (["--variants", "wide"], "is not like"),
        (["--seeds", 0], "--seeds 0: must be a number of seeds"),
        (["--seeds", 1, -1], "--seeds -1:"),
        (["--seeds", 600_000], "1,200,000 tasks"),
        (["--max-tests", 0], "--max-tests 0:"),
        (["--time-limits", "nan"], "--time-limits nan:"),
        (["--shard", "4/4"], "from 0 to N - 1"),
        (["--jobs", 0], "above 0"),
        (["--wall-time", "soon"], "is not a time"),
    ],
)
def test_a_bad_flag_is_named(bench, flags, message):
    bench.write('network = "town.inp"', "TOWN.toml")
    assert bench.sweep(*flags) == 2
    assert message in bench.err
    assert not bench.results.exists()
