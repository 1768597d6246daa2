"""What the kernels know of a relaxation and its prices.

A slot is one link in one state, and is numbered state * links + link. A side is one end of a slot, and is
numbered 2 * slot + 0 at its start, or + 1 at its end. A flow's direction is named by the side that it enters.
"""

import numpy as np

from wdnd_hpc.bound.prices.curves import curves
from wdnd_hpc.bound.proof.relaxation import KNOTS, Relaxation
from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.compiled.struct import Array, Struct, lane_array
from wdnd_hpc.model import Floats

NEVER = 1e30
TABLE = 2 * KNOTS
"""A table has a gap before its knots, so that it can be read at any shift."""


class Market(Struct):
    state_count: int
    active: Array
    """How many of the states, from the first, have prices that move."""
    link_count: int
    node_count: int
    option_count: int
    blocks: int
    """The commodities, in lanes."""
    tolerance: float
    """The cost to which a knapsack is solved."""
    node: Array
    """By side: state * nodes + node."""
    low: Array
    """By state and node, like `last_knot`."""
    last_knot: Array
    spacing: Array
    closed: Array
    """(slots, options)."""
    curve: Array
    """(links, options, CURVE)."""
    volume: Array
    delivery: Array
    head: Array
    side_table: Array
    """What each side pays at each knot; `NEVER` off its node's knots."""
    water_table: Array
    """What each m³/s is worth at each knot of each node."""
    knots: Array
    """0, 1, 2 and so on, in lanes."""
    rates: Array
    """Room for what each commodity gains."""


def in_lanes(values: Floats) -> Array:
    lanes = lane_array(*values.shape[:-1], -(-values.shape[-1] // WIDTH))
    flat(lanes)[..., : values.shape[-1]] = values
    return lanes


def flat(lanes: Array) -> Array:
    """A view with the last two axes as one."""
    return np.asarray(lanes).reshape(*lanes.shape[:-2], -1)


def new_market(relaxation: Relaxation) -> Market:
    description, volume = relaxation.description, in_lanes(relaxation.volume)
    (states, blocks), nodes = volume.shape[:2], description.node_count
    node = np.arange(states)[:, None, None] * nodes + np.column_stack([description.start, description.end])
    return Market(
        state_count=states,
        active=np.array([states]),
        link_count=description.link_count,
        node_count=nodes,
        option_count=description.cost.shape[1],
        blocks=blocks,
        tolerance=1e-3 * description.typical_cost,
        node=node,
        low=relaxation.low,
        last_knot=relaxation.last_knot,
        spacing=relaxation.spacing,
        closed=relaxation.closed,
        curve=curves(description),
        volume=volume,
        delivery=lane_array(states, nodes, blocks),
        head=lane_array(states, blocks),
        side_table=np.full((node.size + 1, TABLE), NEVER, np.float32),
        water_table=np.zeros((states * nodes + 1, TABLE), np.float32),
        knots=in_lanes(np.arange(KNOTS, dtype=np.float64)),
        rates=lane_array(blocks),
    )
