"""Small problems, and an engine whose verdicts follow from a rule, for watching what a search asks."""

import numpy as np

from wdnd_hpc.hydraulics.engine import FEASIBLE_TESTED, TESTED, new_counters
from wdnd_hpc.model import Catalogue, HeadLossLaw, Limits, Network, Problem
from wdnd_hpc.model.equipment import Equipment
from wdnd_hpc.model.operation import Operation


def toy_problem(links, lengths, *, demands=None, sources=1, types=8, fixed=(), closed=()):
    """The last `sources` nodes are reservoirs."""
    start, end = np.array(links, dtype=np.int64).T.copy()
    nodes, count = int(np.max(links)) + 1, len(links)
    junctions = nodes - sources
    demand = np.atleast_2d(np.ones(junctions) if demands is None else demands).astype(float)
    network = Network(
        node_ids=tuple(map(str, range(nodes))),
        junction_count=junctions,
        elevation=np.zeros(junctions),
        coordinates=np.zeros((nodes, 2)),
        link_ids=tuple(map(str, range(count))),
        start=start,
        end=end,
        is_pipe=np.ones(count, dtype=bool),
        is_closed=np.isin(np.arange(count), closed),
        length=np.array(lengths, dtype=float),
        diameter=np.ones(count),
        roughness=np.full(count, 130.0),
        minor_loss=np.zeros(count),
        law=HeadLossLaw.HAZEN_WILLIAMS,
        viscosity=1e-6,
        period_times=np.arange(len(demand)) * 3600,
        demand=demand,
        source_head=np.full((len(demand), sources), 50.0),
        equipment=Equipment(),
        operation=Operation(),
        text="",
    )
    sizes = np.arange(1.0, types + 1)
    limits = Limits(np.full(junctions, 20.0), np.full(junctions, np.inf), 2.0)
    sized = np.setdiff1d(np.arange(count), fixed)
    return Problem("toy", network, Catalogue(sizes / 10, sizes**1.5), limits, sized, b"")


def random_problem(seed, nodes=24, pipes=40, **options):
    rng = np.random.default_rng(seed)
    links = [(node, int(rng.integers(node))) for node in range(1, nodes)]
    links += [rng.choice(nodes, 2, replace=False).tolist() for _ in range(pipes - len(links))]
    demands = rng.random((2, nodes - 1)) / nodes
    return toy_problem(links, rng.integers(10, 60, len(links)), demands=demands, **options)


def rugged_rule(problem, seed):
    """Small pipes use up a budget, and one design in five fails for no reason, as larger pipes can."""
    rng = np.random.default_rng(seed)
    weights, salt = rng.random(len(problem.sized)), rng.integers(1, 1000, len(problem.sized))

    def violation(design):
        excess = max(0.0, weights @ (1 / (design + 1.0)) / weights.sum() - 0.4)
        return excess or float(np.ptp(design) > 0 and salt @ design % 5 == 0)

    return violation


class RuleEngine:
    """`log` holds each design tested, with its verdict."""

    name = "rule"

    def __init__(self, rule):
        self.rule, self.counters, self.log = rule, new_counters(), []

    def violation(self, design):
        violation = float(self.rule(design))
        self.counters[TESTED] += 1
        self.counters[FEASIBLE_TESTED] += violation == 0
        self.log.append((tuple(design.tolist()), violation == 0))
        return violation

    def test(self, design):
        return self.violation(design) == 0

    def change_each(self, design, pipes, step, kept):
        assert len(set(pipes.tolist())) == len(pipes) == len(kept)
        for place, pipe in enumerate(pipes):
            design[pipe] += step
            kept[place] = self.test(design)
            if not kept[place]:
                design[pipe] -= step
        return int(kept.sum())
