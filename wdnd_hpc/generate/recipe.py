"""What to generate. A network follows from its recipe alone, and the recipe from its name."""

import re
from dataclasses import dataclass

from wdnd_hpc.errors import InputError

# fmt: off
GROUPS = (
    (100, 73, 1), (100, 78, 1), (99, 83, 1),
    (198, 143, 1), (200, 155, 1), (198, 166, 1),
    (299, 215, 2), (300, 232, 2), (295, 247, 2),
    (397, 285, 2), (399, 308, 2), (395, 330, 3),
    (498, 357, 2), (499, 385, 3), (495, 413, 3),
    (606, 431, 4), (607, 465, 4), (608, 503, 5),
    (708, 503, 5), (703, 538, 5), (707, 586, 5),
    (805, 572, 6), (804, 615, 6), (808, 669, 6),
    (906, 644, 6), (905, 692, 7), (908, 752, 7),
    (1008, 716, 7), (1007, 770, 7), (1009, 835, 8),
)
"""Pipes, junctions and reservoirs of the paper's groups 1 to 30."""
# fmt: on
NETWORKS_PER_GROUP = 5
SUITE = tuple(
    f"SYN-MP-{group + 1}-{number + 1}" for group in range(len(GROUPS)) for number in range(NETWORKS_PER_GROUP)
)

FEWEST_PIPES, MOST_PIPES = 10, 100_000
FEWEST_ZONE_PIPES = 20
MOST_MESHEDNESS = 0.4
PIPES_PER_RESERVOIR = 140


@dataclass(frozen=True)
class Recipe:
    name: str
    pipes: int
    junctions: int
    reservoirs: int
    zones: int = 0
    """Of a town, which has tanks, pumps and valves. Each zone has the meshedness, and its own junctions."""
    meshedness: float = 0.0


def recipe_of_size(pipes: int, meshedness: float, seed: int, zones: int | None = None) -> Recipe:
    """A network of any size. Meshedness is loops / (2 nodes − 5), to two decimals."""
    if not FEWEST_PIPES <= pipes <= MOST_PIPES:
        raise InputError(f"A generated network has {FEWEST_PIPES} to {MOST_PIPES:,} pipes, not {pipes:,}.")
    if not 0 <= meshedness <= MOST_MESHEDNESS:
        raise InputError(f"Meshedness must be from 0 to {MOST_MESHEDNESS}, not {meshedness}.")
    if seed < 0:
        raise InputError(f"A seed must be 0 or more, not {seed}.")
    percent = round(meshedness * 100)
    if zones is not None:
        if not 1 <= zones <= pipes // FEWEST_ZONE_PIPES:
            raise InputError(
                f"A town has one zone or more, of at least {FEWEST_ZONE_PIPES} pipes each: "
                f"not {zones} in {pipes:,} pipes."
            )
        return Recipe(f"TOWN-P{pipes}-M{percent}-Z{zones}-{seed}", pipes, 0, 1, zones, percent / 100)
    nodes = round((pipes + 1 + 5 * percent / 100) / (1 + 2 * percent / 100))
    reservoirs = max(1, round(pipes / PIPES_PER_RESERVOIR))
    return Recipe(f"SYN-P{pipes}-M{percent}-{seed}", pipes, nodes - reservoirs, reservoirs)


def recipe_named(name: str) -> Recipe:
    """The recipe of a stand-in such as SYN-MP-2-1, or of a name that `recipe_of_size` gave."""
    if name in SUITE:
        return Recipe(name, *GROUPS[int(name.split("-")[2]) - 1])
    if sized := re.fullmatch(r"SYN-P(\d{1,9})-M(\d{1,3})-(\d{1,30})", name):
        return recipe_of_size(int(sized[1]), int(sized[2]) / 100, int(sized[3]))
    if town := re.fullmatch(r"TOWN-P(\d{1,9})-M(\d{1,3})-Z(\d{1,9})-(\d{1,30})", name):
        return recipe_of_size(int(town[1]), int(town[2]) / 100, int(town[4]), int(town[3]))
    raise InputError(
        f"{name!r} is not the name of a generated network. The stand-ins run from {SUITE[0]} to {SUITE[-1]}; "
        "other names look like SYN-P2000-M15-1 or TOWN-P500-M15-Z3-1."
    )
