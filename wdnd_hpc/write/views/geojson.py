"""A design as GeoJSON, in the network file's own coordinates and in SI units."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from wdnd_hpc.model import Floats, Network
from wdnd_hpc.model.options import Option
from wdnd_hpc.text.messages import some, warn
from wdnd_hpc.text.units import SI
from wdnd_hpc.write.views.junction_table import junction_columns, numbers
from wdnd_hpc.write.views.pipework import link_kinds, node_kinds
from wdnd_hpc.write.views.routes import link_routes
from wdnd_hpc.write.views.scene import Scene

Feature = dict[str, Any]


def warn_of_coordinates(network: Network, epsg: int | None) -> None:
    """No position is made up, since a GIS would take it for surveyed."""
    is_missing = np.isnan(network.coordinates).any(axis=1)
    if is_missing.any():
        names = some([network.node_ids[node] for node in np.flatnonzero(is_missing)])
        warn(f"Node {names}: no coordinates, so in the GeoJSON these and their links have no geometry.")
    if epsg is None and (np.abs(network.coordinates[~is_missing]) > (180, 90)).any():
        warn(
            "The coordinates are not longitudes and latitudes, as a GIS takes those of GeoJSON to be. "
            "Name their system with --crs, such as --crs EPSG:27700, or set it in the GIS."
        )


def _feature(kind: str, points: Floats, columns: Mapping[str, Sequence[Any]], place: int) -> Feature:
    geometry = None if np.isnan(points).any() else {"type": kind, "coordinates": points.tolist()}
    properties = {key: values[place] for key, values in columns.items() if place < len(values)}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _nodes(scene: Scene) -> list[Feature]:
    network = scene.problem.network
    columns = {"name": network.node_ids, "kind": node_kinds(network), **junction_columns(scene, SI)}
    nodes = [_feature("Point", point, columns, node) for node, point in enumerate(network.coordinates)]
    for tank, levels in zip(network.equipment.tanks, scene.levels.T, strict=True):
        values = numbers(np.array([levels[0], levels.min(), levels[-1]]), SI.length)
        nodes[tank.node]["properties"].update(zip(("start_m", "lowest_m", "end_m"), values, strict=True))
    return nodes


def _links(scene: Scene) -> Iterator[Feature]:
    network, pipework, worst = scene.problem.network, scene.pipework, scene.worst
    actions = zip(pipework.option.tolist(), network.is_pipe, strict=True)
    columns: dict[str, Sequence[Any]] = {
        "name": network.link_ids,
        "kind": link_kinds(network),
        "start_node": [network.node_ids[node] for node in network.start],
        "end_node": [network.node_ids[node] for node in network.end],
        "action": [str(Option(option)) if is_pipe else None for option, is_pipe in actions],
        "length_m": numbers(np.where(network.is_pipe, network.length, np.nan), SI.length),
        "diameter_mm": numbers(np.where(pipework.is_built, pipework.diameter, np.nan), SI.diameter),
        "max_flow_l_s": numbers(worst.flow, SI.flow),
        "max_velocity_m_s": numbers(worst.velocity, SI.velocity),
        "max_gradient_m_km": numbers(worst.gradient, SI.gradient),
    }
    for link, route in enumerate(link_routes(scene.problem, network.coordinates)):
        if not pipework.is_absent[link]:
            yield _feature("LineString", route, columns, link)


def geojson(scene: Scene, epsg: int | None = None) -> bytes:
    collection: dict[str, Any] = {"type": "FeatureCollection"}
    if epsg is not None:
        collection["crs"] = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{epsg}"}}
    collection["features"] = [*_links(scene), *_nodes(scene)]
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode(errors="replace") + b"\n"
