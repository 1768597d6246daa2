"""From a problem to the bound's own description of it. Nothing else in the package reads a `Problem`."""

import numpy as np

from wdnd_hpc.bound.proof.description import Description, SteadyState
from wdnd_hpc.hydraulics.verdict import assess
from wdnd_hpc.model import Indices, Problem
from wdnd_hpc.model.sizes import Sizes


def beyond_the_argument(problem: Problem) -> tuple[str, ...]:
    """What the network holds that the bound has no equations for."""
    return problem.network.extras


def holds(problem: Problem, options: Indices) -> bool:
    """EPANET's word on an option for each decision."""
    return assess(problem, Sizes.of_design(problem, options[problem.sized].astype(np.int16))).feasible


def describe(problem: Problem) -> Description:
    """Every link counts as a pipe, so only the costs hold if anything is `beyond_the_argument`."""
    network, catalogue, limits, sized = problem.network, problem.catalogue, problem.limits, problem.sized
    cost = np.full((network.link_count, len(catalogue)), np.inf)
    cost[:, 0], cost[sized] = 0, problem.pipe_costs
    diameter = np.repeat(network.diameter[:, None], len(catalogue), axis=1)
    roughness = np.repeat(network.roughness[:, None], len(catalogue), axis=1)
    diameter[sized] = catalogue.diameter
    if catalogue.roughness is not None:
        roughness[sized] = catalogue.roughness

    def state(period: int) -> SteadyState:
        return SteadyState(
            demand=network.demand[period],
            source_head=network.source_head[period],
            least_head=network.elevation + limits.min_pressure,
            most_head=network.elevation + limits.max_pressure,
            closed=network.is_closed,
            max_velocity=np.reshape(limits.max_velocity, (-1, 1)),
            max_loss=np.array(np.inf),
        )

    return Description(
        junction_count=network.junction_count,
        node_count=network.node_count,
        start=network.start,
        end=network.end,
        length=network.length,
        minor_loss=network.minor_loss,
        decision=np.arange(network.link_count),
        cost=cost,
        diameter=diameter,
        roughness=roughness,
        law=network.law,
        viscosity=network.viscosity,
        state_count=network.period_count,
        state=state,
    )
