"""Seeded problems so small that EPANET can try every design."""

import itertools
import math
import warnings

import numpy as np

from wdnd_hpc import InputError, InputWarning, load_problem
from wdnd_hpc.hydraulics.epanet.engine import EpanetEngine

ROUGHNESS = {"H-W": 120, "D-W": 0.3, "C-M": 0.012}
MENUS = (["size", "omit"], ["keep", "reline", "duplicate"], ["keep", "duplicate"], ["size", "keep"])


def _network(rng, law, scale):
    """`scale` shrinks the demands, and under Darcy-Weisbach reaches laminar flow."""
    sources, periods = [f"R{k}" for k in range(rng.choice([1, 1, 2]))], rng.integers(1, 4)
    junctions = [f"J{k}" for k in range(rng.integers(2, 5))]
    nodes = sources + junctions
    ends = [(rng.choice([sources[0], *junctions[:k]]), junction) for k, junction in enumerate(junctions)]
    ends += [(source, rng.choice(junctions)) for source in sources[1:]]
    tree_size = len(ends)
    ends += [rng.choice(nodes, 2, replace=False) for _ in range(min(rng.integers(1, 3), 6 - tree_size))]
    lines = ["[JUNCTIONS]"]
    for name in junctions:
        demand = scale * rng.uniform(2, 12) * rng.choice([0, 0.05, 1, 1, 1, 1])
        lines.append(f"{name} {20 - rng.uniform(0, 20) * scale:.4f} {demand:.6f} d{rng.integers(2)}")
    lines += ["[RESERVOIRS]", *(f"{name} {40 + rng.uniform(8, 16) * scale:.4f} tide" for name in sources)]
    lines.append("[PIPES]")
    for k, pair in enumerate(ends):
        (start, end), status = (
            rng.permutation(pair),
            "Closed" if k >= tree_size and rng.random() < 0.15 else "Open",
        )
        length, bore, minor_loss = rng.uniform(50, 900), rng.choice([80, 150]), rng.choice([0, 0, 10])
        lines.append(f"P{k} {start} {end} {length:.1f} {bore} {ROUGHNESS[law]} {minor_loss} {status}")
    lines.append("[PATTERNS]")
    lines += [f"d{k} {rng.uniform(0.3, 1.5):.3f}" for k in range(2) for _ in range(periods)]
    lines += [f"tide {1 + rng.uniform(-0.03, 0.03) * scale:.6f}" for _ in range(periods)]
    lines += ["[TIMES]", f"Duration {periods - 1}:00", "[OPTIONS]", "Units LPS", f"Headloss {law}", "[END]"]
    return "\n".join(lines) + "\n", junctions, len(ends)


def _brief(rng, law, scale, junctions, pipe_count):
    keys, tables, pipes = [], [], rng.permutation(pipe_count)
    if rng.random() < 0.3:
        keys.append(f"max_gradient = {rng.uniform(10, 40) * scale:.4f}")
    for pipe in pipes[: rng.integers(1, 3)]:
        options = MENUS[rng.integers(len(MENUS))]
        tables += ["[[pipes]]", f'ids = ["P{pipe}"]', f"options = {options}"]
        if "reline" in options:
            lining = ROUGHNESS[law] * (1.2 if law == "H-W" else 0.7)
            tables.append(f"reline = {{ cost_per_m = 6.5, roughness = {lining} }}")
    if pipe_count > 3 and rng.random() < 0.4:
        tables += ["[[pipes]]", f'ids = ["P{pipes[-1]}", "P{pipes[-2]}"]', "same_size = true"]
    least = f"min_pressure = {20 - 8 * scale}"
    if rng.random() < 0.4:
        tables += ["[[cases]]", 'name = "night"', 'at = "0:00"', f'closed = ["P{pipe_count - 1}"]', least]
        tables.append(f"extra_demand = {{ {rng.choice(junctions)} = {8 * scale} }}")
    if rng.random() < 0.4:
        tables += ["[fire]", f"flow = {10 * scale}", least]
    if rng.random() < 0.3:
        tables += ["[outages]", 'pipes = ["*"]', least]
    return keys + tables


def tiny_problem(folder, seed, with_brief=False):
    """Any law, one or two reservoirs, up to three periods, and now and then each of the limits."""
    rng = np.random.default_rng(seed)
    while True:
        law, scale = str(rng.choice(["H-W", "H-W", "D-W", "D-W", "C-M"])), float(rng.choice([1, 1, 1, 0.02]))
        text, junctions, pipe_count = _network(rng, law, scale)
        sizes = [*np.sort(rng.choice([50, 63, 80, 100, 125, 160], 2, replace=False)), rng.choice([200, 250])]
        prices = [
            f"{size * scale**0.2:.1f},{rng.uniform(0.9, 1.1) * (4 + size**1.5 / 40):.2f}" for size in sizes
        ]
        keys = [
            'network = "tiny.inp"',
            'catalogue = "prices.csv"',
            f"max_velocity = {rng.choice([1.2, 2, np.inf])}",
        ]
        if rng.random() < 0.2:
            keys.append('pressure_limits = "limits.csv"')
        if with_brief:
            keys += _brief(rng, law, scale, junctions, pipe_count)
        elif rng.random() < 0.3:
            keys.append(f'fixed_pipes = ["P{rng.integers(pipe_count)}"]')
        (folder / "tiny.inp").write_text(text)
        (folder / "prices.csv").write_text("\n".join(["diameter_mm,cost_per_m", *prices]))
        (folder / "limits.csv").write_text(
            f"junction,max_pressure\n{junctions[-1]},{20 + rng.uniform(10, 30) * scale:.4f}"
        )
        (folder / "tiny.toml").write_text("\n".join(keys))
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                return load_problem(folder / "tiny.toml")
        except InputError:  # such as a case that cuts a customer off
            continue


def optimum(problem):
    """The cost of the cheapest design that EPANET passes, or infinity."""
    rungs = [np.unique(costs, return_index=True)[1] for costs in problem.pipe_costs]
    designs = np.array(list(itertools.product(*rungs)), dtype=np.int16)
    costs = problem.pipe_costs[np.arange(len(problem.sized)), designs].sum(axis=1)
    with EpanetEngine(problem) as engine:
        return next(
            (problem.cost(design) for design in designs[costs.argsort()] if engine.test(design)), math.inf
        )
