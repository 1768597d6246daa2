"""The line that each link follows on the map."""

import warnings
from collections import defaultdict
from contextlib import suppress

import numpy as np

from wdnd_hpc.errors import InputWarning
from wdnd_hpc.model import Floats, Problem
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.inp.rows import split_rows
from wdnd_hpc.read.text import decode

_BOW, _WIDEST_BOW = 0.15, 0.025
"""How far a link stands off another on the same line: of its own span, and at most of the whole map."""


def _vertices(problem: Problem) -> dict[str, list[tuple[float, float]]]:
    """By link ID. The map is only for drawing, so its faults are passed over."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # given when the network was read
        rows = split_rows(problem.name, decode(problem.source).content).sections["VERTICES"]
    vertices = defaultdict(list)
    for row in rows:
        with suppress(ValueError):
            x, y = (float(token.replace(",", ".")) for token in row.tokens[1:3])
            if abs(x) < ceilings.MAGNITUDE and abs(y) < ceilings.MAGNITUDE:
                vertices[row.tokens[0]].append((x, y))
    return vertices


def link_routes(problem: Problem, positions: Floats) -> list[Floats]:
    """(points, 2) for each link. [VERTICES] count where both its ends stand where the file puts them."""
    network, options, vertices = problem.network, problem.options, _vertices(problem)
    is_placed, points, routes = (positions == network.coordinates).all(axis=1), positions.tolist(), []
    for link_id, start, end in zip(network.link_ids, network.start, network.end, strict=True):
        bends = vertices.get(link_id, []) if is_placed[start] and is_placed[end] else []
        routes.append(np.array([points[start], *bends, points[end]]))
    for place in options.twinned:
        routes[options.twins[place]] = routes[options.pipes[place]]
    return routes


def set_apart(routes: list[Floats]) -> list[Floats]:
    """Links that would hide each other, such as duplicates and parallel pumps, bow to the sides."""
    extent, apart = np.ptp(np.concatenate(routes), axis=0).max(), []
    seen: defaultdict[bytes, int] = defaultdict(int)
    for route in routes:
        line = min(route.tobytes(), route[::-1].tobytes())
        way = 1 if line == route.tobytes() else -1
        apart.append(_bowed(route[::way], seen[line], extent)[::way] if seen[line] else route)
        seen[line] += 1
    return apart


def _bowed(route: Floats, rank: int, extent: float) -> Floats:
    along = route[-1] - route[0]
    bow = min(_BOW, _WIDEST_BOW * extent / (np.hypot(*along) or 1))
    aside = bow * ((rank + 1) // 2) * (-1) ** rank * np.array([along[1], -along[0]])
    first, last = route[0] + 0.15 * (route[1] - route[0]), route[-1] + 0.15 * (route[-2] - route[-1])
    return np.vstack([route[0], np.vstack([first, route[1:-1], last]) + aside, route[-1]])


def midpoint(route: Floats) -> Floats:
    return (route[(len(route) - 1) // 2] + route[len(route) // 2]) / 2
