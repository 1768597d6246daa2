"""All that the solver of a steady state works on. Heads count from a datum, so that float32 can hold them."""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.compiled.struct import Array, Struct, lane_array
from wdnd_hpc.hydraulics.operated.steady.friction import Pipes, new_pipes
from wdnd_hpc.hydraulics.operated.steady.layout import Graph, Layout, padded
from wdnd_hpc.hydraulics.operated.steady.loads import Loads, new_loads
from wdnd_hpc.hydraulics.operated.steady.matrix import HELD, Matrix, new_matrix
from wdnd_hpc.hydraulics.operated.steady.switches import PRV, Switches, new_switches
from wdnd_hpc.model import Network, Problem


class Steady(Struct):
    graph: Graph
    pipes: Pipes
    switches: Switches
    loads: Loads
    matrix: Matrix
    ground: Array
    """By node of the core: HELD at the sources."""
    load: Array
    """One number: the load in hand."""
    unknown_count: int
    unknowns: Array
    flow: Array
    head: Array
    """The two parts of `unknowns`: by chain, and by node of the core."""
    is_full: Array
    is_empty: Array
    """By tank: whether it takes no more water, and whether it gives none."""

    chain_flow: Array
    flow_left: Array
    """What float32 has rounded off it. A narrow pipe in the chain may carry hardly more than that."""
    chain_loss: Array
    conductance: Array
    """By chain, as lanes. The conductance is 1 over the gradient of the loss."""
    error: Array
    """By chain: its loss, less the fall in head along it."""
    pipe_flow: Array
    pipe_loss: Array
    """By slot, as lanes."""
    node_head: Array
    """By node, as lanes, once `spread_heads` has run."""


def datum_of(network: Network) -> float:
    return float(np.median(network.source_head[0]))


def new_steady(problem: Problem, layout: Layout) -> Steady:
    network, graph, datum = problem.network, layout.graph, datum_of(problem.network)
    ground, flows = np.zeros(graph.core_count), graph.block_count * WIDTH
    ground[layout.place[network.junction_count :]] = HELD
    unknowns = np.zeros(flows + graph.core_count)
    return Steady(
        graph=graph,
        pipes=new_pipes(problem, layout),
        switches=new_switches(network, layout, datum),
        loads=new_loads(problem, layout, datum),
        matrix=new_matrix(layout.pattern),
        ground=ground,
        load=np.zeros(1, dtype=np.int64),
        unknown_count=len(unknowns),
        unknowns=unknowns,
        flow=unknowns[:flows],
        head=unknowns[flows:],
        is_full=np.zeros(len(network.equipment.tanks), dtype=np.bool_),
        is_empty=np.zeros(len(network.equipment.tanks), dtype=np.bool_),
        chain_flow=lane_array(graph.block_count),
        flow_left=lane_array(graph.block_count),
        chain_loss=lane_array(graph.block_count),
        conductance=lane_array(graph.block_count),
        error=np.zeros(flows),
        pipe_flow=lane_array(graph.row_count),
        pipe_loss=lane_array(graph.row_count),
        node_head=lane_array(padded(graph.node_count)),
    )


@routine
def surplus(steady: Steady, node: int) -> float:
    """What flows into a node of the core, less its demand."""
    graph = steady.graph
    total = -steady.loads.demand[steady.load[0] * graph.core_count + node]
    for k in range(graph.first_touch[node], graph.first_touch[node + 1]):
        total += steady.flow[graph.touch[k] >> 1] * (2 * (graph.touch[k] & 1) - 1)
    return total


@inline
def valve_sides(steady: Steady, switch: int) -> tuple[int, int]:
    """The node whose head a PRV or a PSV holds, and its other node."""
    chain = steady.graph.first_switch + switch
    start, end = steady.graph.start[chain], steady.graph.end[chain]
    return (end, start) if steady.switches.kind[switch] == PRV else (start, end)


@inline
def fall_along(steady: Steady, chain: int) -> float:
    return steady.head[steady.graph.start[chain]] - steady.head[steady.graph.end[chain]]
