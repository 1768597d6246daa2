from dataclasses import replace

import numpy as np
import pytest

from tests.samples import write
from wdnd_hpc import load_problem
from wdnd_hpc.bound.proof.losses import Pipes, leeway
from wdnd_hpc.bound.translate import describe
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine
from wdnd_hpc.model import Catalogue

LAWS = [("H-W", 120), ("D-W", 0.0015), ("D-W", 5), ("C-M", 0.012)]
FLOWS = np.geomspace(0.01, 8, 40)
"""L/s. In 50 mm, the transition from laminar flow lies between 0.08 and 0.16."""


def one_pipe(folder, law, roughness):
    text = f"[JUNCTIONS]\nJ 0 1 day\n[RESERVOIRS]\nR 5000\n[PIPES]\nP R J 2000 50 {roughness} 7\n[PATTERNS]\n"
    text += "".join(f"day {flow}\n" for flow in FLOWS)
    text += f"[TIMES]\nDuration {len(FLOWS) - 1}\n[OPTIONS]\nUnits LPS\nHeadloss {law}\nViscosity 1.1\n"
    return replace(load_problem(write(folder, text)), catalogue=Catalogue(np.array([0.05]), np.array([1.0])))


@pytest.mark.parametrize(("law", "roughness"), LAWS)
def test_losses_are_epanets(tmp_path, law, roughness):
    problem = one_pipe(tmp_path, law, roughness)
    with EpanetEngine(problem) as engine:
        lost = [5000 - period.head[0] for period in engine.periods(problem.uniform(0))]
    assert Pipes(describe(problem), 0, 0).loss(problem.network.demand[:, 0]) == pytest.approx(
        lost, rel=1e-8, abs=1e-6
    )


@pytest.mark.parametrize(("law", "roughness"), LAWS)
def test_a_band_encloses_the_loss(tmp_path, law, roughness):
    pipe, rng = Pipes(describe(one_pipe(tmp_path, law, roughness)), 0, 0), np.random.default_rng(1)
    most = 10 ** rng.uniform(-4.5, -2, 2000)
    flow = np.array([most * rng.choice([0, 0.5, 0.9, 0.99], len(most)), most])
    under, over, _ = pipe.band(flow)
    for share in np.linspace(0, 1, 21):
        low, between, high = ((1 - share) * ends[0] + share * ends[1] for ends in (under, flow, over))
        assert (low + 0.99 * leeway(between) <= pipe.loss(between)).all()
        assert (high - 0.99 * leeway(between) >= pipe.loss(between)).all()
