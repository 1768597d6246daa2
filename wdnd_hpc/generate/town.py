"""The sections of a generated town's input file, with pipes as a cautious engineer might have laid them."""

from collections import defaultdict

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from wdnd_hpc.generate.elevations import ROUGHNESS
from wdnd_hpc.generate.zones import RELIEF, Zone
from wdnd_hpc.model import Floats

SECTIONS = (
    *("JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES"),
    *("CURVES", "CONTROLS", "COORDINATES"),
)
DIAMETERS_MM = np.array([100, 150, 200, 250, 300, 400, 500, 600, 1000])
MOST_LOSS, MOST_SPEED = 3.0, 0.7
"""Metres along a zone's longest way, and m/s, at the flows that pipes are sized for."""
HEAD_ABOVE_GROUND = RELIEF + 35
TANK_DEPTH, START_LEVEL, PUMP_ON, PUMP_OFF = 6.0, 3.0, 3.5, 5.5
STORAGE_HOURS, TANK_PIPE_METRES = 14, 100.0
RIVER_HEAD = 100.0


def _diameter_mm(flow: Floats | float, longest: float) -> Floats:
    flow = np.divide(flow, 3600)
    by_loss = (10.667 * (flow / ROUGHNESS) ** 1.852 * longest / MOST_LOSS) ** (1 / 4.871)
    needed = 1000 * np.maximum(by_loss, np.sqrt(flow / MOST_SPEED * 4 / np.pi))
    return DIAMETERS_MM[np.searchsorted(DIAMETERS_MM, needed).clip(max=len(DIAMETERS_MM) - 1)]


def _through(zone: Zone, source: int, drawn: Floats) -> tuple[Floats, float]:
    """The flow through each node if all water takes the shortest way from a source; and the longest way."""
    layout, flow = zone.layout, np.r_[drawn, 0.0]
    graph = csr_array((layout.length, tuple(layout.ends.T.astype(np.int32))), (len(flow),) * 2)
    distance, parent = dijkstra(graph, False, source, return_predecessors=True)
    for node in np.argsort(distance)[:0:-1]:
        flow[parent[node]] += flow[node]
    return flow, float(distance.max())


def _mains_mm(zone: Zone) -> Floats:
    drawn = zone.peak_demand
    if zone.tank_at is not None:
        drawn[zone.tank_at] += zone.intake
    flow, longest = _through(zone, len(drawn), drawn)
    if zone.tank_at is not None:
        flow = np.maximum(flow, _through(zone, zone.tank_at, zone.peak_demand)[0])
    return _diameter_mm(flow[zone.layout.ends].min(axis=1), longest)


class Town:
    """`sections` holds the rows of each section of the file."""

    def __init__(self, zones: list[Zone]) -> None:
        self.sections: dict[str, list[str]] = defaultdict(list)
        self._number = {zone: number for number, zone in enumerate(zones, 1)}
        for zone in zones:
            self._add_mains(zone)
        self._add("RESERVOIRS", "River", RIVER_HEAD)
        self._place("River", zones[0].layout.position[-1] - 20)
        self._add_pump_and_tank(zones[0], "River", RIVER_HEAD)
        for feeder in zones:
            for junction, zone in feeder.fed:
                self._feed(feeder, junction, zone)

    def _add(self, section: str, *fields: object) -> None:
        self.sections[section].append(
            " ".join(f"{x:.6g}" if isinstance(x, float) else str(x) for x in fields)
        )

    def _place(self, node: str, position: Floats) -> None:
        self._add("COORDINATES", node, *position.round(1))

    def _node(self, zone: Zone, node: int) -> str:
        return (
            f"J{self._number[zone]}-{node + 1}" if node < len(zone.demand) else f"Inlet{self._number[zone]}"
        )

    def _add_pipe(self, start: str, end: str, length: float, diameter_mm: Floats) -> None:
        self._add(
            "PIPES",
            f"P{len(self.sections['PIPES']) + 1}",
            start,
            end,
            round(length, 2),
            diameter_mm,
            ROUGHNESS,
        )

    def _add_mains(self, zone: Zone) -> None:
        rows = zip([*zone.elevation, zone.ground], [*zone.demand, 0], [*zone.pattern, ""], strict=True)
        for node, row in enumerate(rows):
            self._add("JUNCTIONS", self._node(zone, node), *row)
            self._place(self._node(zone, node), zone.layout.position[node])
        for (start, end), length, diameter in zip(
            zone.layout.ends, zone.layout.length, _mains_mm(zone), strict=True
        ):
            self._add_pipe(self._node(zone, start), self._node(zone, end), length, diameter)

    def _feed(self, feeder: Zone, junction: int, zone: Zone) -> None:
        number, position = self._number[zone], zone.layout.position[-1] - 20
        station, length = f"Station{number}", float(np.hypot(*(position - feeder.layout.position[junction])))
        diameter = _diameter_mm(zone.intake, length)
        self._add("JUNCTIONS", station, feeder.ground)
        self._place(station, position)
        self._add_pipe(self._node(feeder, junction), station, length, diameter)
        if zone.tank_at is None:
            self._add(
                "VALVES", f"Valve{number}", station, f"Inlet{number}", diameter, "PRV", HEAD_ABOVE_GROUND
            )
        else:
            self._add_pump_and_tank(zone, station, feeder.ground + HEAD_ABOVE_GROUND)

    def _add_pump_and_tank(self, zone: Zone, suction: str, suction_head: float) -> None:
        number, bottom, junction = self._number[zone], zone.ground + HEAD_ABOVE_GROUND, zone.tank_at or 0
        pump, tank = f"Pump{number}", f"Tank{number}"
        width = round(np.sqrt(STORAGE_HOURS * zone.mean_flow / TANK_DEPTH * 4 / np.pi), 1)
        self._add("TANKS", tank, bottom, START_LEVEL, 0, TANK_DEPTH, width, 0)
        self._place(tank, zone.layout.position[junction] + TANK_PIPE_METRES / np.sqrt(2))
        most = max(zone.intake, zone.peak_demand.sum())
        self._add_pipe(
            tank, self._node(zone, junction), TANK_PIPE_METRES, _diameter_mm(most, TANK_PIPE_METRES)
        )
        self._add("PUMPS", pump, suction, f"Inlet{number}", "HEAD", pump)
        self._add("CURVES", pump, round(zone.intake, 1), bottom + 2 * TANK_DEPTH - suction_head)
        self._add("CONTROLS", "LINK", pump, "OPEN IF NODE", tank, "BELOW", PUMP_ON)
        self._add("CONTROLS", "LINK", pump, "CLOSED IF NODE", tank, "ABOVE", PUMP_OFF)
