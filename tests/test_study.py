"""The paper's experiments as campaign files, and its figures as they were copied."""

import itertools
import shutil
from pathlib import Path

import pandas as pd
import pytest

from wdnd_hpc.campaign.plan.settings import load_campaign
from wdnd_hpc.generate.recipe import SUITE

ROOT = Path(__file__).parents[1]
STUDY = ROOT / "analysis/study"


def campaign(name, prefix, folder):
    (folder / "networks").mkdir()
    for instance in SUITE:
        (folder / "networks" / f"{instance.replace('SYN', prefix)}.inp").touch()
    return load_campaign(Path(shutil.copy(STUDY / f"{name}.toml", folder)))


@pytest.mark.parametrize("prefix", ["SYN", "HG"])
@pytest.mark.parametrize(
    ("name", "tasks"), [("main", 12_000), ("ablation", 3600), ("grid", 16_200), ("sixty-seconds", 18)]
)
def test_each_experiment_runs_on_the_stand_ins_or_the_real_instances(tmp_path, name, tasks, prefix):
    planned = campaign(name, prefix, tmp_path).tasks
    assert len(list(planned.runs())) * len(planned.limits) == tasks


def test_the_grid_is_the_papers(tmp_path):
    settings = [each.parameters for each in campaign("grid", "SYN", tmp_path).algorithms.values()]
    grid = {(each["alpha"], each["reduction_factor"], each["pool_size"]) for each in settings}
    assert grid == set(itertools.product((0.05, 0.08, 0.10), (1, 2, 4), (1, 2, 3)))


def test_the_published_rows_add_up_to_the_papers_totals():
    overview = pd.read_csv(STUDY / "published/overview.csv")
    assert overview[["improved_best", "improved_average"]].sum().tolist() == [384, 467]
    assert overview[60:][["gain_best", "gain_average"]].mean().round(1).tolist() == [8.4, 9.3]


def test_the_quick_campaign_searches_for_under_half_a_minute():
    planned = load_campaign(ROOT / "instances/quick.toml").tasks
    assert len(list(planned.runs())) * max(planned.time_limits) < 30
