"""Branch and bound, in short slices: raise the prices of the region with the least bound, or cut it in two.

A round is an ascent whose strides shrink to nothing, followed by the exact value of its prices. Only that
value counts towards a bound. No choice depends on a clock.
"""

import math
from collections.abc import Callable
from dataclasses import astuple, dataclass

import numpy as np

from wdnd_hpc.bound.branching import Record, cuts_of, place_of
from wdnd_hpc.bound.certificate_file import as_arrays, from_arrays
from wdnd_hpc.bound.commodities import commodities
from wdnd_hpc.bound.prices.ascent import Ascent
from wdnd_hpc.bound.proof.certificate import Certificate
from wdnd_hpc.bound.proof.description import Description
from wdnd_hpc.bound.proof.lagrangian import Lagrangian
from wdnd_hpc.bound.proof.region import Region, path_to, region_of
from wdnd_hpc.bound.proof.relaxation import relax
from wdnd_hpc.bound.states import rough_excess
from wdnd_hpc.bound.tree import NONE, Leaf, Tree, leaves_from
from wdnd_hpc.model import Indices, State
from wdnd_hpc.search.state import nest, unnest

_MOST_PRICES = 400_000
"""States times links times commodities."""
_SLICE = 1_000_000
"""The same, with the knots' share, times steps."""
_MOST_BYTES = 100e6
"""Of prices in a certificate. Beyond this no region is cut."""
_ROOT_STEPS, _PART_STEPS, _LONGEST_ROUND = 200, 300, 2**20
"""Of a region's first round. Each further round there is twice as long."""
_RATE_DECAY, _PART_RATE = 0.75, 0.1
"""Each round on all designs starts with shorter strides than the last, down to those of a part."""
_DAMPED_FROM = 1200
"""Links. On more, strides are shorter, since every link loses by their noise."""
_FIRST_SLOTS = 250
"""States times links, in the first round."""
_RIPE, _STEPS_FOR_A_LINK = 0.002, 150
"""The first cut is made once a round gains less than this share, or the next would be longer than this."""
_TRIES = 2
"""A part is cut once it beats the prices that it began with, or after this many rounds."""
_WORTH_A_TEST = 1.001
"""A design that the prices choose is tested if it costs no more than this times its region's bound."""


@dataclass
class Round:
    steps: int = 0
    """0 between rounds."""
    rate: float = 0.0
    step: int = 0
    batch: int = 0
    value: float = 0.0
    """Of the batches so far."""


class Prover:
    def __init__(self, description: Description, states: Indices, holds: Callable[[Indices], bool]) -> None:
        """`holds` says whether a design, as an option for each decision, meets every limit."""
        self._description, self._states, self._holds = description, states, holds
        slots = len(states) * description.link_count
        most = max(_MOST_PRICES // slots // 8, 1) * 8 - 1
        self._group = np.array(
            [commodities(description, description.state(s), most) for s in states.tolist()]
        )
        self._relaxation = relax(description, states, self._group)
        self._ascent, self._rough_excess = Ascent(self._relaxation), rough_excess(description, states)
        self._cheapest = description.cheapest()
        self._steps_in_slice = int(np.clip(_SLICE // (slots * (self._group.max() + 100)), 1, 20))
        self._early_rounds = (slots // _FIRST_SLOTS).bit_length() if len(states) > 1 else 0
        """Those that leave out some states. Each takes twice as many as the last."""
        self._tree = Tree({0: Leaf(self._cheapest)}, [], {})
        self._record = Record(description, len(states))
        self._round = Round()
        self._lagrangian: Lagrangian | None = None
        self.best_cost = math.inf
        """Of a design that is known to hold."""

    @property
    def bound(self) -> float:
        return self._leaf.bound

    @property
    def is_tight(self) -> bool:
        return self.bound < math.inf and math.isclose(self.best_cost, self.bound, rel_tol=1e-12)

    @property
    def finished(self) -> bool:
        leaf = self._leaf
        return self.is_tight or leaf.bound == math.inf or (leaf.rounds > 3 and leaf.cut == NONE)

    @property
    def _leaf(self) -> Leaf:
        return self._tree.leaves[self._tree.lowest]

    def _region(self) -> Region:
        return region_of(self._relaxation, path_to(self._tree.lowest, self._tree.splits))

    def advance(self) -> None:
        """Do one slice of work."""
        if not self._round.steps:
            self._begin()
        elif self._round.step < self._round.steps:
            self._climb()
        else:
            self._evaluate()

    def _begin(self) -> None:
        if self._is_ripe(self._leaf):
            self._tree.split_lowest(*place_of(self._description, self._leaf.cut))
        leaf, active = self._leaf, len(self._states)
        if self._tree.lowest:
            self._round = Round(min(_PART_STEPS << leaf.rounds, _LONGEST_ROUND), _PART_RATE)
        else:
            rate = max(_RATE_DECAY ** max(leaf.rounds - self._early_rounds, 0), _PART_RATE)
            self._round = Round(min(_ROOT_STEPS << leaf.rounds, _LONGEST_ROUND), rate)
            active = math.ceil(active / 2 ** max(self._early_rounds - leaf.rounds, 0))
        self._ascent.begin(self._region(), self._tree.prices.get(leaf.witness), self._round.steps, active)

    def _is_ripe(self, leaf: Leaf) -> bool:
        """Whether a cut is worth more than a longer round."""
        stored = sum(part.nbytes for part in self._tree.prices.get(leaf.witness, ())) * len(self._tree.prices)
        if not leaf.rounds or leaf.cut == NONE or stored > _MOST_BYTES:
            return False
        if self._tree.lowest == 0:
            is_long = _ROOT_STEPS << leaf.rounds > _STEPS_FOR_A_LINK * self._description.link_count
            return leaf.rounds > self._early_rounds and (is_long or leaf.gain <= _RIPE * abs(leaf.bound))
        return leaf.witness == self._tree.lowest or leaf.rounds >= _TRIES

    def _climb(self) -> None:
        now = self._round
        excess = max(self._rough_excess, 2 * (self.bound - self._cheapest))
        damping = min(_DAMPED_FROM / self._description.link_count, 1)
        self._ascent.set_rate(damping * now.rate * ((1 - now.step / now.steps) ** 1.3 + 0.002), excess)
        count = min(self._steps_in_slice, now.steps - now.step)
        self._ascent.climb(now.step, count)
        now.step += count

    def _evaluate(self) -> None:
        now = self._round
        if self._lagrangian is None:
            self._lagrangian = Lagrangian(self._relaxation, self._region(), self._ascent.prices())
        now.value += 0 if now.batch else self._lagrangian.of_nodes()
        now.value += self._lagrangian.of_decisions(now.batch)
        now.batch += 1
        if now.batch == self._lagrangian.batch_count:
            self._conclude(now.value)
            self._round, self._lagrangian = Round(), None

    def _conclude(self, value: float) -> None:
        description, tree, old, region = self._description, self._tree, self._leaf, self._region()
        if tree.lowest and not old.rounds:
            self._record.note(old.cut, tree.lowest % 2 == 0, value - old.value, old.promise)
        mixture = self._ascent.mixture()
        cuts = cuts_of(description, region, mixture)
        cut = self._record.best(cuts.promise) if cuts.promise.max() > 0 else NONE
        bound = max(old.bound, description.cheapest(region.allowed), description.rounded_up(value))
        best = (value, tree.lowest) if value > old.value else (old.value, old.witness)
        leaf = Leaf(bound, *best, old.rounds + 1, value - old.value, cut, cuts.at[cut], cuts.promise[cut])
        tree.update_lowest(leaf, self._ascent.prices())
        self._try(mixture.weight.argmax(axis=1), bound)

    def _try(self, design: Indices, bound: float) -> None:
        cost = math.fsum(self._description.cost[np.arange(len(design)), design].tolist())
        if cost < self.best_cost and cost <= bound * _WORTH_A_TEST < math.inf and self._holds(design):
            self.best_cost = cost

    def certificate(self) -> Certificate:
        return Certificate(self._states, self._group, list(self._tree.splits), dict(self._tree.prices))

    def save(self) -> State:
        return {
            "round": np.array(astuple(self._round)),
            "leaves": self._tree.leaf_table(),
            "record": self._record.totals.copy(),
            "best_cost": np.array(self.best_cost),
            **nest("certificate", as_arrays(self.certificate())),
            **nest("ascent", self._ascent.save()),
        }

    def restore(self, state: State) -> None:
        steps, rate, step, batch, value = state["round"].tolist()
        self._round, self._lagrangian = Round(int(steps), rate, int(step), int(batch), value), None
        certificate = from_arrays(unnest("certificate", state))
        self._tree = Tree(leaves_from(state["leaves"]), certificate.splits, certificate.prices)
        self._record.totals[:], self.best_cost = state["record"], float(state["best_cost"])
        self._ascent.restore(unnest("ascent", state))
