"""The cheapest sizes for a supply forest, by dynamic programming over head.

    least_cost[node](depth) = min over types t of  surcharge[t] + below[node](depth + r[t] q^1.852)
    below[node](depth)      = penalty × max(0, depth - deepest[node]) + Σ least_cost[child](depth)

Each pipe is taken at its peak flow. Costs between two levels are interpolated: rounding instead would let
long chains of small losses go free.
"""

from wdnd_hpc.compiled.kernel import inline, kernel, routine
from wdnd_hpc.compiled.lanes import WIDTH, as_floats, lanes_at, larger, largest_of, smaller, spread
from wdnd_hpc.compiled.struct import Array, onwards
from wdnd_hpc.hydraulics.head_loss import HAZEN_WILLIAMS_POWER
from wdnd_hpc.search.anneal.forest import LEVELS, Forest

ROWS = LEVELS // WIDTH
NEGLIGIBLE_LOSS = 0.1
"""Levels. Once a type loses less, no larger one is tried."""


@routine
def _gather(forest: Forest, node: int) -> float:
    """Add up a node's own needs and its children's, into its flow and `below_node`. Returns the peak flow."""
    blocks, below_node, floats = forest.block_count, forest.below_node, as_floats(forest.below_node)
    flow = onwards(forest.flow, forest.slot[node] * blocks)
    for block in range(blocks):
        flow[block] = forest.demand[node * blocks + block]
    depth = forest.ramp[0] - forest.deepest[node]
    for row in range(ROWS):
        below_node[row] = larger(depth + row * WIDTH, 0) * forest.penalty
    for k in range(forest.first[node], forest.first[node + 1]):
        child = forest.neighbour[k]
        if forest.feed[child] == forest.link[k]:
            for block in range(blocks):
                flow[block] += forest.flow[forest.slot[child] * blocks + block]
            for row in range(ROWS):
                below_node[row] += forest.least_cost[forest.slot[child] * ROWS + row]
    for row in range(ROWS + 1):
        below_node[ROWS + row] = (forest.ramp[0] + (row * WIDTH + 1)) * forest.penalty + floats[LEVELS - 1]
    peak = spread(0)
    for block in range(blocks):
        peak = larger(flow[block], peak)
    forest.peak_flow[forest.slot[node]] = largest_of(peak)
    return forest.peak_flow[forest.slot[node]]


@routine
def _with_fire(forest: Forest, node: int, load: float) -> float:
    """q^1.852 for a node's feed: the day's `load`, or that with the largest fire below it."""
    fire, base = forest.fire[node], forest.fire_base[node]
    for k in range(forest.first[node], forest.first[node + 1]):
        child = forest.neighbour[k]
        if forest.feed[child] == forest.link[k]:
            fire, base = (
                max(fire, forest.fire_below[forest.slot[child]]),
                base + forest.base_below[forest.slot[child]],
            )
    forest.fire_below[forest.slot[node]], forest.base_below[forest.slot[node]] = fire, base
    return max(forest.day_weight * load, (fire + base) ** HAZEN_WILLIAMS_POWER)


@inline
def _cost_at(forest: Forest, depth: float) -> float:
    costs, depth = as_floats(forest.below_node), min(depth, 2 * LEVELS)
    level = int(depth)
    return costs[level] + (costs[level + 1] - costs[level]) * (depth - level)


@routine
def update(forest: Forest, node: int) -> None:
    """Work out a node's `least_cost` from its children's."""
    flow, costs = _gather(forest, node), as_floats(forest.below_node)
    least = onwards(forest.least_cost, forest.slot[node] * ROWS)
    if node >= forest.junction_count:
        least[0] = spread(_cost_at(forest, forest.deepest[node]))
        return
    # The power comes before any work on lanes: after it, the call takes several times as long.
    load, first = flow**HAZEN_WILLIAMS_POWER, forest.feed[node] * forest.type_count
    if forest.has_fires:
        load = _with_fire(forest, node, load)
    for row in range(ROWS):
        least[row] = spread(1e30)
    for k in range(first, first + forest.type_count):
        price, loss = forest.surcharge[k], forest.resistance[k] * load
        if flow > forest.capacity[k] or loss > LEVELS:
            if k < first + forest.type_count - 1:
                continue
            price += forest.penalty * (max(loss - LEVELS, 0) + LEVELS * max(flow / forest.capacity[k] - 1, 0))
            loss = min(loss, LEVELS)
        whole = int(loss)
        part = spread(loss - whole)
        for row in range(ROWS):
            upper, lower = lanes_at(costs, row * WIDTH + whole), lanes_at(costs, row * WIDTH + whole + 1)
            least[row] = smaller((lower - upper) * part + upper + price, least[row])
        if loss < NEGLIGIBLE_LOSS:
            break


@kernel
def size_forest(forest: Forest, types: Array, depth: Array) -> None:
    """Work out every table afresh, and each link's cheapest type: the smallest, outside the forest."""
    count = 0
    for source in range(forest.junction_count, forest.node_count):
        forest.order[count], depth[source] = source, forest.deepest[source]
        count += 1
    for place in range(forest.node_count):
        node = forest.order[place]
        for k in range(forest.first[node], forest.first[node + 1]):
            types[forest.link[k]] = 0
            if forest.feed[forest.neighbour[k]] == forest.link[k]:
                forest.order[count] = forest.neighbour[k]
                count += 1
    for place in range(forest.node_count - 1, -1, -1):
        update(forest, forest.order[place])
    for place in range(forest.node_count - forest.junction_count, forest.node_count):
        node = forest.order[place]
        flow, above, link = _gather(forest, node), depth[forest.parent[node]], forest.feed[node]
        load, first = flow**HAZEN_WILLIAMS_POWER, link * forest.type_count
        if forest.has_fires:
            load = _with_fire(forest, node, load)
        chosen, least = first + forest.type_count - 1, 1e30
        for k in range(first, first + forest.type_count):
            loss = forest.resistance[k] * load
            cost = forest.surcharge[k] + _cost_at(forest, above + loss)
            if flow <= forest.capacity[k] and loss <= LEVELS and cost < least:
                chosen, least = k, cost
        types[link], depth[node] = chosen - first, above + forest.resistance[chosen] * load
