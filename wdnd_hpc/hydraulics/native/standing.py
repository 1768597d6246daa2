"""The flows and heads of the design that a native engine stands on, in the network's own order."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdnd_hpc.compiled.kernel import kernel
from wdnd_hpc.compiled.struct import Array, Struct, lane_array
from wdnd_hpc.hydraulics.native.engine import NativeEngine
from wdnd_hpc.hydraulics.native.solver import Solver, datum, period_order, standing_sheet


class Hydraulics(NamedTuple):
    flow: NDArray[np.float32]
    """(links, periods), m³/s."""
    head: NDArray[np.float64]
    """(nodes, periods), metres."""


class _Table(Struct):
    flow: Array
    head: Array
    """By pipe or node of the layout, and block."""


@kernel
def _gather(solver: Solver, table: _Table) -> None:
    graph, blocks, flow, head = solver.newton.graph, solver.block_count, table.flow, table.head
    for block in range(blocks):
        sheet = standing_sheet(solver, block)
        for pipe in range(graph.pipe_count):
            flow[pipe * blocks + block] = sheet[pipe]
        for source in range(graph.source_count):
            head[source * blocks + block] = solver.source_head[block * graph.source_count + source]
        for node in range(graph.source_count, graph.node_count):
            loss = sheet[graph.pipe_count + graph.feed[node]]
            head[node * blocks + block] = head[graph.parent[node] * blocks + block] - loss


def standing_hydraulics(engine: NativeEngine) -> Hydraulics:
    problem, solver, links, direction = engine._problem, engine.solver, engine._links, engine._direction
    network, graph = problem.network, solver.newton.graph
    flow, head = (lane_array(count, solver.block_count) for count in (network.link_count, network.node_count))
    _gather(solver, _Table(flow, head))
    lanes = np.unique(period_order(problem), return_index=True)[1]
    pipes, nodes = np.argsort(links), np.zeros(network.node_count, dtype=np.int64)
    for ends, with_link, against in (
        (network.start, graph.start, graph.end),
        (network.end, graph.end, graph.start),
    ):
        nodes[ends[links]] = np.where(direction > 0, with_link, against)
    return Hydraulics(
        np.asarray(flow).reshape(len(pipes), -1)[pipes][:, lanes] * direction[pipes, None],
        np.asarray(head).reshape(len(nodes), -1)[nodes][:, lanes] + np.float64(datum(problem)),
    )
