"""From a problem to the bound's own description of it. Nothing else here looks inside a `Problem`."""

from functools import partial

import numpy as np

from wdnd_hpc.bound.proof.description import Description, SteadyState
from wdnd_hpc.hydraulics.verdict import assess
from wdnd_hpc.model import Bools, Floats, HeadLossLaw, Indices, Limits, Problem
from wdnd_hpc.model.cases import NONE, numbered
from wdnd_hpc.model.network import named_parts
from wdnd_hpc.model.sizes import Sizes


def beyond_the_argument(problem: Problem) -> list[str]:
    """What the network holds that the bound has no equations for."""
    network, (diameter, roughness) = problem.network, _pipes(problem)
    parts = named_parts(network.equipment, network.operation)
    is_open = (diameter > 0) & (network.is_pipe & ~network.is_closed)[:, None]
    if network.law is HeadLossLaw.DARCY_WEISBACH and (is_open & (roughness > diameter / 2)).any():
        parts.append("a pipe whose roughness is over half its bore")  # its loss need not rise with the flow
    return parts


def holds(problem: Problem, options: Indices) -> bool:
    """EPANET's word on an option for each decision."""
    return assess(problem, Sizes.of_design(problem, options[: len(problem.sized)].astype(np.int16))).feasible


def describe(problem: Problem) -> Description:
    """Every link counts as a pipe, so only the costs hold if anything is `beyond_the_argument`."""
    network, ladders, (diameter, roughness) = problem.network, problem.ladders, _pipes(problem)
    fixed = np.flatnonzero(~network.mask(ladders.links))
    decision = np.zeros(network.link_count, dtype=np.int64)
    decision[ladders.links], decision[fixed] = ladders.decision, len(problem.sized) + np.arange(len(fixed))
    is_laid = np.zeros(diameter.shape, dtype=np.bool_)
    is_laid[ladders.links] = ladders.is_laid
    cost = np.pad(ladders.cost, ((0, len(fixed)), (0, 0)))
    is_new = np.diff(cost) != 0
    np.logical_or.at(is_new, decision, np.diff([diameter, roughness, is_laid]).any(axis=0))
    cost[:, 1:][~is_new] = np.inf
    cases = numbered(problem.cases)
    return Description(
        junction_count=network.junction_count,
        node_count=network.node_count,
        start=network.start,
        end=network.end,
        length=network.length,
        minor_loss=network.minor_loss,
        decision=decision,
        cost=cost,
        diameter=diameter,
        roughness=roughness,
        is_laid=is_laid,
        law=network.law,
        viscosity=network.viscosity,
        state_count=network.period_count + len(cases[0]),
        state=partial(_state, problem, cases),
    )


def _pipes(problem: Problem) -> tuple[Floats, Floats]:
    """(links, rungs): diameters and roughness."""
    network, ladders = problem.network, problem.ladders
    diameter, roughness = np.repeat(
        [network.diameter[:, None], network.roughness[:, None]], ladders.cost.shape[1], axis=2
    )
    diameter[ladders.links], roughness[ladders.links] = ladders.diameter, ladders.roughness
    return diameter, roughness


def _state(problem: Problem, cases: tuple[Indices, Indices, Floats, Indices], number: int) -> SteadyState:
    """The periods of the day come first, and then the cases."""
    network = problem.network
    if number < network.period_count:
        return _steady(problem, number, network.demand[number], network.is_closed, problem.limits)
    owner, hydrant, flow, outage = (column[number - network.period_count].item() for column in cases)
    case = problem.cases[owner]
    demand, closed = case.demand.copy(), network.is_closed | network.mask(case.closed)
    if hydrant != NONE:
        demand[hydrant] += flow
    if outage != NONE:
        closed[outage] = True
    return _steady(problem, case.period, demand, closed, case.limits)


def _steady(problem: Problem, period: int, demand: Floats, closed: Bools, limits: Limits) -> SteadyState:
    network = problem.network
    return SteadyState(
        demand=demand,
        source_head=network.source_head[period],
        least_head=network.elevation + limits.min_pressure,
        most_head=network.elevation + limits.max_pressure,
        closed=closed,
        max_velocity=limits.speeds(network),
        max_gradient=np.full(network.link_count, np.inf)
        if limits.gradient is None
        else limits.gradient / 1000,
    )
