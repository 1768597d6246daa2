"""The steps up and down each decision's ladder, and the price of one, by which temperatures are measured."""

from weakref import WeakKeyDictionary

import numpy as np

from wdnd_hpc.hydraulics.insight import DOWN, UP
from wdnd_hpc.model import Bools, Design, Indices, Problem

_steps: WeakKeyDictionary[Problem, Design] = WeakKeyDictionary()


def _distinct_rows(problem: Problem) -> Bools:
    catalogue = problem.catalogue
    roughness = np.zeros(len(catalogue)) if catalogue.roughness is None else catalogue.roughness
    rows = np.stack([catalogue.diameter, catalogue.cost_per_m, roughness], axis=1)
    return np.r_[True, (rows[1:] != rows[:-1]).any(axis=1)]


def _worthwhile(problem: Problem) -> Bools:
    """(decisions, rungs): those that cost less than every rung above, of equal rungs the lowest."""
    ladders, cost = problem.ladders, problem.pipe_costs
    is_new = np.zeros(cost.shape, dtype=np.bool_)
    differs = (np.diff(ladders.diameter) != 0) | (np.diff(ladders.roughness) != 0)
    np.logical_or.at(is_new[:, 1:], ladders.decision, differs)
    is_new[:, 0] = True
    is_new[:, 1:] |= np.diff(cost) != 0
    return is_new & (cost <= np.minimum.accumulate(cost[:, ::-1], axis=1)[:, ::-1])


def _between(is_stop: Bools, repeats_stop: bool) -> Indices:
    own = np.arange(is_stop.shape[1])
    at_or_below = np.maximum.accumulate(np.where(is_stop, own, -1), axis=1)
    at_or_above = np.minimum.accumulate(np.where(is_stop, own, len(own))[:, ::-1], axis=1)[:, ::-1]
    down = np.pad(at_or_below, ((0, 0), (1, 0)), constant_values=-1)[:, :-1]
    up = np.pad(at_or_above, ((0, 0), (0, 1)), constant_values=len(own))[:, 1:]
    if repeats_stop:  # a row between two stops is the lower one over again
        down = np.take_along_axis(down, at_or_below, axis=1)
    return np.stack(
        np.broadcast_arrays(np.where(down < 0, own, down), np.where(up == len(own), own, up), own), axis=2
    )


def ladder(problem: Problem) -> Design:
    """(decisions, rungs, 3): the rung that DOWN, UP and STAY lead to. Equal rungs are one; the ends stay put.

    Where pipes have other options than sizes, a step passes over any rung that costs more than one above it.
    """
    if problem not in _steps:
        is_plain = problem.options.are_sizes_alone
        steps = _between(_distinct_rows(problem)[None] if is_plain else _worthwhile(problem), is_plain)
        _steps[problem] = np.broadcast_to(steps.astype(np.int16), (*problem.pipe_costs.shape, 3))
    return _steps[problem]


def steps_from(problem: Problem, design: Design) -> Design:
    """(decisions, 3): where each option leads from this design."""
    steps = ladder(problem)
    if steps.strides[0] == 0:  # one ladder serves all
        return steps[0].take(design, axis=0)
    return steps[np.arange(len(design)), design]


def rung_price(problem: Problem, design: Design) -> float:
    """What taking a pipe of this design down a size typically saves; failing that, what going up costs."""
    steps, costs, pipes = steps_from(problem, design), problem.pipe_costs, np.arange(len(design))
    for direction in (DOWN, UP):
        change = np.abs(costs[pipes, steps[:, direction]] - costs[pipes, design])
        if change.any():
            return float(change[change > 0].mean())
    return 1.0
