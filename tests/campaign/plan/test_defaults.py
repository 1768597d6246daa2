"""What a command assumes, it says."""

import shutil
import warnings
from pathlib import Path

import pytest

from tests.campaign.bench import CAMPAIGN, HERE
from wdnd_hpc.errors import InputWarning

STORED = HERE / "store" / "format-1"


@pytest.fixture
def networks(bench):
    """A folder with a network, a problem file that has prices, one that has none, and a campaign file."""
    Path("nets").mkdir()
    shutil.copy("town.inp", "nets")
    bench.write("diameter_mm,cost_per_m\n100,20\n400,140\n", "nets/prices.csv")
    bench.write('network = "town.inp"\ncatalogue = "prices.csv"\n', "nets/priced.toml")
    bench.write('network = "town.inp"\nmin_pressure = 15\n', "nets/low.toml")
    bench.write(CAMPAIGN, "nets/quick.toml")
    return bench


def test_problem_files_that_a_folder_passes_over_are_named(networks):
    with pytest.warns(InputWarning, match=r"passed over: low\.toml, priced\.toml\. "):
        assert networks.sweep("--dry-run", "--instances", "nets") == 0
    Path("nets/town.inp").unlink()
    assert networks.sweep("--dry-run", "--instances", "nets") == 2
    assert "nets/*.toml" in networks.err


def test_the_instances_with_the_papers_prices_are_named_once(networks):
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*passed over")
        assert networks.sweep("--dry-run", "--instances", "nets", "nets/low.toml", "nets/priced.toml") == 0
    assert networks.err.count("The paper's sizes and prices are used for low, town. ") == 1
    assert networks.sweep("--dry-run", "--instances", "nets/priced.toml") == 0
    assert "paper" not in networks.err


@pytest.mark.parametrize("command", ["status", "export"])
def test_readers_follow_a_campaign_file_and_name_the_folder(bench, command):
    shutil.copytree(STORED, "study/out")
    shutil.copytree(HERE / "store" / "checkpoints-1" / "native", "results")
    assert bench.run(command, "study/out") == 0
    expected = bench.out
    assert (bench.err, "Reading" in expected) == ("Reading study/out.\n", False)
    bench.write('instances = ["gone.inp"]\nresults = "out"\n', "study/mine.toml")
    bench.write('results = "study/out"\n')
    for given, named in ((["study/mine.toml"], "study/mine.toml"), ([], "campaign.toml")):
        assert bench.run(command, *given) == 0
        assert (bench.out, bench.err) == (expected, f"Reading study/out, the results folder of {named}.\n")


def test_report_follows_a_campaign_file(bench):
    bench.write('results = "elsewhere"\n')
    assert bench.run("report") == 2
    assert "elsewhere is not a results folder" in bench.err


@pytest.mark.parametrize("campaign", ['results = "elsewhere"', "not a campaign"])
def test_a_bare_reader_falls_back_on_the_usual_folder(bench, campaign):
    bench.write(campaign)
    assert bench.run("status") == 2
    shutil.copytree(STORED, "results")
    with pytest.warns(InputWarning, match=r"campaign\.toml"):
        assert bench.run("status") == 0
    assert bench.err == "Reading results.\n"
