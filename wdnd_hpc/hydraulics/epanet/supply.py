"""Which junctions water can reach. EPANET's closed links leak, so it serves any demand behind them.

Links that can close are *gates*, and cut the network into *zones*. A flood starts from the sources.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import routine
from wdnd_hpc.compiled.struct import Array, Struct
from wdnd_hpc.epanet.codes import STATUS
from wdnd_hpc.hydraulics.epanet.site import Site, link_value
from wdnd_hpc.model import Problem
from wdnd_hpc.model.reach import adjacency, components


class Supply(Struct):
    zone_count: int
    zone: Array
    """By node."""
    has_source: Array
    first: Array
    neighbour: Array
    gate: Array
    """A zone's gates lie from first[zone] up to first[zone + 1]."""
    queue: Array
    is_joined: Array
    """By zone: whether a way leads there past all that the design and the case have shut."""
    is_fed: Array
    """By zone: whether one does past all that is closed at this step."""


def new_supply(problem: Problem) -> Supply:
    network, ladders = problem.network, problem.ladders
    tanks = [tank.node for tank in network.equipment.tanks]
    is_gate = ~network.is_pipe | network.is_closed | network.is_operated | network.is_one_way
    is_gate |= np.isin(network.start, tanks) | np.isin(network.end, tanks)
    is_gate[ladders.links] |= not problem.options.are_sizes_alone
    for cases in problem.cases:
        is_gate |= network.mask([*cases.closed, *cases.outage])
    zone = components(network.node_count, network.start[~is_gate], network.end[~is_gate])
    count, gates = int(zone.max()) + 1, np.flatnonzero(is_gate)
    first, neighbour, place = adjacency(count, zone[network.start[gates]], zone[network.end[gates]])
    has_source = np.isin(np.arange(count), zone[network.junction_count :])
    is_joined, is_fed = np.zeros((2, count), dtype=np.bool_)
    queue = np.zeros(count, dtype=np.int64)
    return Supply(count, zone, has_source, first, neighbour, gates[place], queue, is_joined, is_fed)


@routine
def flood(supply: Supply, site: Site, reached: Array, by_status: bool) -> None:
    count = 0
    for zone in range(supply.zone_count):
        reached[zone] = supply.has_source[zone]
        supply.queue[count] = zone
        count += supply.has_source[zone]
    done = 0
    while done < count:
        zone = supply.queue[done]
        done += 1
        for k in range(supply.first[zone], supply.first[zone + 1]):
            other, gate = supply.neighbour[k], supply.gate[k]
            if not (reached[other] or site.shut[gate] or (by_status and link_value(site, gate, STATUS) == 0)):
                reached[other], supply.queue[count] = True, other
                count += 1
