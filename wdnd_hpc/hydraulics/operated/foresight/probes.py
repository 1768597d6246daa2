"""How eight quantities of one step respond to extra head loss in each chain, from one solve (the adjoint).

A probe is  Σ c[node] head[node] + Σ w[chain] flow[chain].  With the step's matrix M and conductances p,

    M λ = c + Σ w p (at a chain's start, less at its end),    influence[chain] = p (λ[start] - λ[end] - w)

A regulating valve passes on whatever its held node draws, so λ is the same on both its sides.
"""

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import WIDTH, Lanes, as_floats, below, magnitude, spread
from wdnd_hpc.compiled.struct import Array, Struct, lane_array
from wdnd_hpc.hydraulics.operated.day.diary import copy
from wdnd_hpc.hydraulics.operated.steady.devices import regulates
from wdnd_hpc.hydraulics.operated.steady.layout import Graph
from wdnd_hpc.hydraulics.operated.steady.matrix import HELD, carry_forward, substitute_back
from wdnd_hpc.hydraulics.operated.steady.state import Steady, valve_sides

MOST_PASSES = 5
SETTLED = 0.02


class Probes(Struct):
    right: Array
    adjoint: Array
    """By node of the core."""
    influence: Array
    """By chain."""


def new_probes(graph: Graph) -> Probes:
    return Probes(lane_array(graph.core_count), lane_array(graph.core_count), lane_array(graph.chain_count))


@routine
def clear(probes: Probes, graph: Graph) -> None:
    for node in range(graph.core_count):
        probes.right[node] = spread(0)
    for chain in range(graph.chain_count):
        probes.influence[chain] = spread(0)


@inline
def probe_head(probes: Probes, k: int, node: int, weight: float) -> None:
    as_floats(probes.right)[node * WIDTH + k] += weight


@routine
def probe_flow(probes: Probes, steady: Steady, k: int, chain: int, weight: float) -> None:
    amount = weight * as_floats(steady.conductance)[chain]
    probe_head(probes, k, steady.graph.start[chain], amount)
    probe_head(probes, k, steady.graph.end[chain], -amount)
    as_floats(probes.influence)[chain * WIDTH + k] -= amount


@inline
def _pass_through_valves(probes: Probes, steady: Steady) -> bool:
    """Whether that calls for another solve."""
    switches, unsettled = steady.switches, 0
    for k in range(switches.regulator_count):
        if regulates(switches, switches.regulator[k]):
            held, free = valve_sides(steady, switches.regulator[k])
            beyond = probes.adjoint[free]
            unsettled |= below(SETTLED * magnitude(beyond) + 1e-6, magnitude(beyond - probes.adjoint[held]))
            probes.right[held] = beyond * HELD
    return unsettled != 0


@routine
def solve_probes(probes: Probes, steady: Steady) -> None:
    graph = steady.graph
    for _ in range(MOST_PASSES):
        copy(probes.right, probes.adjoint, graph.core_count)
        carry_forward(steady.matrix, probes.adjoint)
        substitute_back(steady.matrix, probes.adjoint)
        if not _pass_through_valves(probes, steady):
            break
    for chain in range(graph.chain_count):
        fall = probes.adjoint[graph.start[chain]] - probes.adjoint[graph.end[chain]]
        probes.influence[chain] += fall * as_floats(steady.conductance)[chain]


@routine
def response_to_source(probes: Probes, graph: Graph, node: int) -> Lanes:
    """To a rise in its head, which is like less loss in the chains that leave it."""
    total = spread(0)
    for k in range(graph.first_touch[node], graph.first_touch[node + 1]):
        total += probes.influence[graph.touch[k] >> 1] * (2 * (graph.touch[k] & 1) - 1)
    return total
