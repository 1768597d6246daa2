"""A town's pressure zones: how they feed each other, and what each holds. Flows are in m³/h."""

from dataclasses import dataclass, field

import numpy as np
from numpy.random import RandomState

from wdnd_hpc.generate.demands import LARGE_CONSUMERS, PATTERNS, SMALL_CONSUMERS
from wdnd_hpc.generate.layout import Layout, lay_out
from wdnd_hpc.generate.recipe import Recipe, recipe_of_size
from wdnd_hpc.model import Floats

DEMAND_PER_METRE, LARGE_DEMAND, LARGE_SHARE = 0.003, 12.0, 0.02
RELIEF = 20.0
"""Metres between a zone's lowest ground and its highest."""
TERRACE = 25.0, 45.0
"""How far a zone lies above or below the one that feeds it."""
SPARE_PUMPING = 1.7
"""A pump's design flow, over the mean flow that is drawn beyond it."""
GAP_METRES = 300.0


@dataclass(eq=False)
class Zone:
    """Its layout's last node is its inlet, behind a pump if it has a tank, and otherwise behind a PRV."""

    layout: Layout
    ground: float
    elevation: Floats
    demand: Floats
    pattern: list[str]
    tank_at: int | None
    """The junction that its tank is joined to."""
    fed: list[tuple[int, "Zone"]] = field(default_factory=list)
    """The zones that it feeds, each with the junction that it is fed from."""

    @property
    def mean_flow(self) -> float:
        own = self.demand @ [PATTERNS[name].mean() for name in self.pattern]
        return float(own + sum(zone.mean_flow for _, zone in self.fed))

    @property
    def peak_demand(self) -> Floats:
        """By junction, with what other zones take there."""
        peak = self.demand * [PATTERNS[name].max() for name in self.pattern]
        for junction, zone in self.fed:
            peak[junction] += zone.intake
        return peak

    @property
    def intake(self) -> float:
        """Its pump's design flow, or the most that its PRV passes."""
        return float(self.peak_demand.sum()) if self.tank_at is None else SPARE_PUMPING * self.mean_flow


def _zone(pipes: int, meshedness: float, ground: float, has_tank: bool, random: RandomState) -> Zone:
    sized = recipe_of_size(pipes - has_tank, meshedness, 0)
    count = sized.junctions + sized.reservoirs - 1
    layout = lay_out(Recipe("", sized.pipes, count, 1), random)
    height = layout.position[:count] @ random.normal(size=2)
    height = (height - height.min()) / np.ptp(height)
    elevation = (ground + RELIEF * (0.7 * height + 0.3 * random.random(count))).round(1)
    demand = DEMAND_PER_METRE * np.bincount(layout.ends.ravel(), np.repeat(layout.length, 2))[:count].astype(
        np.float64
    )
    pattern = random.choice(list(SMALL_CONSUMERS), count, p=list(SMALL_CONSUMERS.values())).tolist()
    for junction in random.permutation(count)[: round(LARGE_SHARE * count)]:
        demand[junction], pattern[junction] = (
            LARGE_DEMAND,
            LARGE_CONSUMERS[random.randint(len(LARGE_CONSUMERS))],
        )
    return Zone(layout, ground, elevation, demand, pattern, int(height.argmax()) if has_tank else None)


def _attach(zone: Zone, earlier: list[Zone], feeder: Zone) -> None:
    """Move it to the east of all the others, and feed it from the nearest junction of its feeder."""
    zone.layout.position[:, 0] += max(each.layout.position[:, 0].max() for each in earlier) + GAP_METRES
    apart = np.hypot(*(feeder.layout.position[:-1] - zone.layout.position[-1]).T)
    feeder.fed.append((int(apart.argmin()), zone))


def draw_zones(recipe: Recipe, random: RandomState) -> list[Zone]:
    """The first is pumped from a reservoir. After it, higher zones and lower ones take turns."""
    shares = np.diff(np.linspace(0, recipe.pipes - recipe.zones + 1, recipe.zones + 1).round()).astype(int)
    zones = [_zone(int(shares[0]), recipe.meshedness, 100.0, True, random)]
    for number, pipes in enumerate(shares[1:].tolist()):
        is_higher, with_tanks = number % 2 == 0, [zone for zone in zones if zone.tank_at is not None]
        feeder = with_tanks[-1 - random.randint(min(2, len(with_tanks)))]
        ground = round(feeder.ground + random.uniform(*TERRACE) * (1 if is_higher else -1))
        zone = _zone(pipes, recipe.meshedness, ground, is_higher, random)
        _attach(zone, zones, feeder)
        zones.append(zone)
    return zones
