"""All that the map's script shows, in the units asked for."""

import base64
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wdnd_hpc.model import Problem
from wdnd_hpc.model.options import Option
from wdnd_hpc.text.clock import HOUR
from wdnd_hpc.text.units import UnitSystem
from wdnd_hpc.write.views import styles
from wdnd_hpc.write.views.map.moments import Moment, moments
from wdnd_hpc.write.views.pipework import link_kinds, node_kinds
from wdnd_hpc.write.views.positions import node_positions
from wdnd_hpc.write.views.routes import link_routes, midpoint, set_apart
from wdnd_hpc.write.views.scene import Scene, State


def _packed(values: ArrayLike) -> str:
    """A Float32Array, which unlike JSON holds NaN."""
    with np.errstate(over="ignore"):
        return base64.b64encode(np.asarray(values, dtype="<f4").tobytes()).decode()


def _network(problem: Problem, units: UnitSystem) -> dict[str, Any]:
    """Points are from the middle of the map, since float32 could not hold a national grid's."""
    network = problem.network
    positions = node_positions(network)
    routes = set_apart(link_routes(problem, positions))
    points = np.concatenate(routes)
    middle, extent = points.mean(axis=0), np.ptp(points, axis=0).max() or 1.0
    return {
        "nodes": {
            "ids": network.node_ids,
            "kinds": node_kinds(network),
            "places": _packed((positions - middle) / extent),
            "elevation": _packed(units.length.of(network.elevation)),
        },
        "links": {
            "ids": network.link_ids,
            "kinds": link_kinds(network),
            "places": _packed((np.array(list(map(midpoint, routes))) - middle) / extent),
            "points": _packed((points - middle) / extent),
            "firstPoints": np.cumsum([0, *map(len, routes)]).tolist(),
            "start": network.start.tolist(),
            "end": network.end.tolist(),
            "length": _packed(units.length.of(network.length)),
        },
        "tanks": [
            {"node": tank.node, "range": [units.length.of(tank.min_level), units.length.of(tank.max_level)]}
            for tank in network.equipment.tanks
        ],
    }


def _state(state: State | None, units: UnitSystem) -> dict[str, str] | None:
    if state is None:
        return None
    measures = units.pressure, units.pressure, units.flow, units.velocity, units.gradient
    return {
        key: _packed(each.of(values))
        for key, values, each in zip(State._fields, state, measures, strict=True)
    }


def _design(
    title: str, scene: Scene, offered: list[Moment], units: UnitSystem, is_before: bool
) -> dict[str, Any]:
    pipework, record = scene.pipework, scene.record
    option = np.where(is_before & (pipework.option == Option.SIZE), Option.KEEP, pipework.option)
    return {
        "title": title + scene.verdict,
        "diameter": _packed(units.diameter.of(pipework.diameter)),
        "option": np.where(pipework.is_absent, -1, option).tolist(),
        "states": [_state(moment.state_in(scene), units) for moment in offered],
        "tightestCases": record.tightest.case if scene.problem.cases else [],
        "hours": _packed(record.times[: scene.steps] / HOUR),
        "levels": [_packed(units.length.of(levels)) for levels in scene.levels.T],
    }


def map_content(scenes: Mapping[str, Scene], units: UnitSystem) -> dict[str, Any]:
    """`scenes` are by their titles, and the last is the design in question."""
    *_, scene = scenes.values()
    offered = moments(scene)
    built = np.concatenate([each.pipework.diameter[each.pipework.is_built] for each in scenes.values()])
    sizes, widths = styles.size_scale(built, units.diameter)
    labels, colours = zip(*(styles.OPTIONS[option] for option in sorted(styles.OPTIONS)), strict=True)
    scales = {
        "diameter": sizes,
        "option": styles.Scale(
            [option - 0.5 for option in range(1, len(labels))], list(labels), list(colours)
        ),
        "velocity": styles.rising_scale(units.velocity),
        "gradient": styles.rising_scale(units.gradient),
        "spare": styles.spare_scale(units.pressure),
    }
    return {
        **_network(scene.problem, units),
        "designs": [
            _design(title, each, offered, units, each is not scene) for title, each in scenes.items()
        ],
        "moments": [moment._asdict() for moment in offered],
        "units": {quantity: measure.name for quantity, measure in units._asdict().items()},
        "scales": {key: scale._asdict() for key, scale in scales.items()},
        "widths": widths.tolist(),
        "symbols": {kind: symbol._asdict() for kind, symbol in styles.SYMBOLS.items()},
        "greys": {"plain": styles.GREY, "pale": styles.PALE},
        "omitted": int(Option.OMIT),
    }
