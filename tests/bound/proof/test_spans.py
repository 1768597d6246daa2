import numpy as np
import pytest

from tests.bound.tiny import tiny_problem
from wdnd_hpc.bound.proof.losses import Pipes
from wdnd_hpc.bound.proof.relaxation import KNOTS, relax
from wdnd_hpc.bound.proof.spans import Spans, floors
from wdnd_hpc.bound.proof.tariff import Prices, Tariff
from wdnd_hpc.bound.translate import describe


def by_brute_force(tariff, link, direction, option, flows):
    """The least that an open link adds: greedy loads, and heads on a fine grid that holds the knots."""
    relaxation, least = tariff.relaxation, np.inf
    up, down = tariff.ends[link, [direction, 1 - direction]]
    grids = [
        relaxation.low[0, n] + relaxation.spacing[0] * np.arange(tariff.last_knot[0, n] + 1)
        for n in (up, down)
    ]
    for flow in flows:
        loss = Pipes(relaxation.description, link, option).loss(flow)
        rate, room, earned = (
            tariff.delivery[0, down] - tariff.delivery[0, up] - tariff.head[0] * loss,
            flow,
            0,
        )
        for commodity in np.argsort(-rate):
            taken = min(room, relaxation.volume[0, commodity]) if commodity else room
            room, earned = room - taken, earned + taken * rate[commodity]
        heads = np.r_[grids[0], grids[1] + loss, np.linspace(*grids[0][[0, -1]], 50)]
        paid = 0
        for node, side, grid, head, outflow in (
            (up, direction, grids[0], heads, flow),
            (down, 1 - direction, grids[1], heads - loss, -flow),
        ):
            table = (tariff.side[0, link, side] + outflow * tariff.water[0, node])[: len(grid)]
            paid += np.where(
                abs(head - head.clip(*grid[[0, -1]])) < 1e-12, np.interp(head, grid, table), np.inf
            )
        least = min(least, paid.min() - earned)
    return least


@pytest.mark.parametrize("seed", range(6))
def test_a_floor_is_under_every_load_and_close_on_a_narrow_span(tmp_path, seed):
    description, rng = describe(tiny_problem(tmp_path, seed)), np.random.default_rng(seed)
    junctions = description.junction_count
    relaxation = relax(description, np.array([0]), np.arange(junctions)[None])
    per_flow, per_head = 1 / max(relaxation.demand.sum(), 1e-4), 1 / relaxation.spacing[0]
    sizes = np.array([per_flow, per_flow * per_head, 1, per_flow]) * np.roll([1, 1, 1, 30], seed)
    shapes = (junctions, junctions), (junctions,), (description.link_count, 2, KNOTS), (junctions, KNOTS)
    tariff = Tariff(
        relaxation, Prices(*(rng.normal(0, s, (1, *shape)) for s, shape in zip(sizes, shapes, strict=True)))
    )
    least, most = relaxation.flows[0]
    ways = np.argwhere((least < most) & ~relaxation.closed[0, :, None])
    link, direction, option = ways[rng.integers(len(ways), size=40)].T
    width = np.resize([1, 0.3, 0.05, 1e-7], 40)
    shares = rng.uniform(0, 1 - width) + np.outer([0, 1], width)
    flow = least[link, direction, option] + shares * (most - least)[link, direction, option]
    floor, _ = floors(tariff, Spans(0 * link, link, direction, option, flow))
    truth = np.array(
        [
            by_brute_force(tariff, *way, np.linspace(*ends, 15))
            for *way, ends in zip(link, direction, option, flow.T, strict=True)
        ]
    )
    assert (floor <= truth + 1e-9).all()
    narrow = (width < 1e-6) & np.isfinite(truth)
    assert floor[narrow] == pytest.approx(truth[narrow], rel=0.02, abs=0.2)
