"""Seeded random networks with everything that the native engine models."""

from dataclasses import replace

import numpy as np

from wdnd_hpc.load import load_problem
from wdnd_hpc.model import Catalogue


def random_inp(seed, junctions=12, chords=5, reservoirs=1, periods=1, law="H-W", awkward=False):
    """`awkward` adds minor losses, closed pipes, head patterns, and junctions with no demand or an inflow."""
    rng = np.random.default_rng(seed)
    nodes = [f"R{k}" for k in range(reservoirs)] + [f"J{k}" for k in range(junctions)]
    ends = [(nodes[rng.integers(max(0, k - 5), k)], nodes[k]) for k in range(reservoirs, len(nodes))]
    ends += [(nodes[k], rng.choice(nodes[k + 1 :])) for k in range(reservoirs)][1 if reservoirs == 1 else 0 :]
    tree_size = len(ends)
    ends += [tuple(rng.choice(nodes, 2, replace=False)) for _ in range(chords)]

    lines = ["[JUNCTIONS]"]
    for junction in nodes[reservoirs:]:
        scale = rng.choice([0, -0.2, 0.02, 1, 1, 1] if awkward else [0.02, 1, 1])
        lines.append(
            f"{junction} {rng.uniform(0, 20):.2f} {scale * rng.uniform(1, 9):.4f} d{rng.integers(3)}"
        )
    lines.append("[RESERVOIRS]")
    lines += [f"{node} {rng.uniform(58, 60):.2f} {'tide' * awkward}" for node in nodes[:reservoirs]]
    lines.append("[PIPES]")
    for k, pair in enumerate(ends):
        start, end = rng.permutation(pair)
        minor_loss = rng.choice([0, 8]) * awkward
        status = "Closed" if awkward and k >= tree_size and rng.random() < 0.25 else "Open"
        roughness = 120 if law == "H-W" else 0.3
        lines.append(f"P{k} {start} {end} {rng.uniform(30, 600):.1f} 150 {roughness} {minor_loss} {status}")
    lines.append("[PATTERNS]")
    lines += [f"d{k} {rng.uniform(0.2, 1.6):.3f}" for k in range(3) for _ in range(periods)]
    lines += [f"tide {rng.uniform(0.97, 1.03):.4f}" for _ in range(periods)]
    lines += ["[TIMES]", f"Duration {periods - 1}:00", "[OPTIONS]", "Units LPS", f"Headloss {law}", "[END]"]
    return "\n".join(lines) + "\n"


def catalogue(*diameters_mm):
    diameter = np.array(diameters_mm) / 1000
    return Catalogue(diameter, np.round(5 + 1100 * diameter**1.5, 2))


SIZES = catalogue(25, 50, 80, 110, 160, 225, 315, 500)


def random_problem(folder, seed, sizes=SIZES, fixed_pipes=None, **shape):
    path = folder / f"random-{seed}.inp"
    path.write_text(random_inp(seed, **shape))
    return replace(load_problem(path, fixed_pipes=fixed_pipes), catalogue=sizes)


def with_limits(problem, **limits):
    return replace(problem, limits=replace(problem.limits, **limits))
