"""A floor under what a link adds to the bound, while its flow lies in a span.

Flow and loss then lie in a quadrilateral. The losses at which the knots of the link's two ends line up cut it
into strips. On each strip the link's term is concave but for a product of flow and loss, whose sag is known.
So it is enough to look at the strips' corners.
"""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.bound.proof.losses import Pipes, leeway
from wdnd_hpc.bound.proof.relaxation import REST
from wdnd_hpc.bound.proof.tariff import ROUNDING, Tariff
from wdnd_hpc.model import Floats, Indices


class Spans(NamedTuple):
    state: Indices
    link: Indices
    direction: Indices
    option: Indices
    flow: Floats
    """(2, spans): the least and the most."""


def floors(tariff: Tariff, spans: Spans) -> tuple[Floats, Floats]:
    """The floor for each span, and roughly what the link adds halfway along it."""
    (state, link, direction, option, flow), relaxation = spans, tariff.relaxation
    up, down = tariff.ends[link, direction], tariff.ends[link, 1 - direction]
    closed, pipes = relaxation.closed[state, link, option], Pipes(relaxation.description, link, option)
    under, over, halfway = (np.where(closed, 0, each) for each in pipes.band(flow))
    over = np.where(closed, relaxation.high[state, up] - relaxation.low[state, down], over)
    under[0], over[1] = under.min(axis=0), over.max(axis=0)  # so that neither line falls
    level, spacing = relaxation.low[state, up] - relaxation.low[state, down], relaxation.spacing[state]

    volume = np.minimum(relaxation.volume[state], flow[1, :, None])
    volume[:, REST] = flow[1]
    rate, head = tariff.delivery[state, down] - tariff.delivery[state, up], tariff.head[state]
    marginal = _marginal(rate - head * halfway[:, None], volume, flow.mean(axis=0))
    toll, toll_head = rate[marginal], head[marginal]
    rate, head = rate - toll[:, None], head - toll_head[:, None]

    def added(span: Indices | slice, flow: Floats, loss: Floats) -> Floats:
        """No load earns more than a toll on all the flow, and what each commodity earns beyond that."""
        beyond = np.einsum("sc,sc->s", np.maximum(rate[span] - head[span] * loss[:, None], 0), volume[span])
        earned = flow * (toll[span] - toll_head[span] * loss) + beyond * (1 + ROUNDING)
        shift = (level[span] - loss) / spacing[span]
        return tariff.least_paid(state[span], link[span], direction[span], flow, shift) - earned

    every, width = slice(None), flow[1] - flow[0]
    floor = np.min([added(every, flow[end], line[end]) for end in (0, 1) for line in (under, over)], axis=0)
    span, loss = _cuts(level, spacing, under[0], over[1])
    for line in under[:, span], over[:, span]:
        np.minimum.at(floor, span, added(span, flow[0, span] + _crossing(line, loss) * width[span], loss))

    height = np.minimum(over[1] - under[0], spacing)
    twist = abs(toll_head) + tariff.steepest_water[state, link] / spacing
    floor -= twist * width * height / 4
    floor -= ROUNDING * (abs(floor) + tariff.size[state, link] + flow[1] * tariff.size_per_flow[state, link])
    middle = flow.mean(axis=0)
    reached = np.minimum(*(added(every, middle, halfway + side * leeway(middle)) for side in (-1, 1)))
    return floor, np.where(closed, floor, reached)


def _marginal(rate: Floats, volume: Floats, flow: Floats) -> tuple[Indices, Indices]:
    """The place of the commodity that fills each flow, if the best go first. Any other would be valid too."""
    order, span = np.argsort(-rate, axis=1), np.arange(len(rate))
    filled = np.take_along_axis(volume, order, axis=1).cumsum(axis=1) >= flow[:, None]
    return span, order[span, filled.argmax(axis=1)]


def _cuts(level: Floats, spacing: Floats, least: Floats, most: Floats) -> tuple[Indices, Floats]:
    """Each loss between a span's least and most that is a whole number of spacings from its level."""
    first, last = np.ceil((least - level) / spacing), np.floor((most - level) / spacing)
    counts = (last - first + 1).astype(np.int64)
    span = np.repeat(np.arange(len(counts)), counts)
    steps = np.arange(len(span)) - (counts.cumsum() - counts)[span]
    return span, level[span] + (first[span] + steps) * spacing[span]


def _crossing(line: Floats, loss: Floats) -> Floats:
    """How far along its span a line that does not fall reaches a loss, from 0 to 1."""
    rise = line[1] - line[0]
    return np.divide(loss - line[0], rise, out=(line[0] < loss) * 1.0, where=rise > 0).clip(0, 1)
