"""What each node and link is, once a design is built."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from wdnd_hpc.model import Bools, Floats, Network, Problem
from wdnd_hpc.model.options import Option
from wdnd_hpc.model.sizes import Sizes


@dataclass(frozen=True, eq=False)
class Pipework:
    """The arrays are by link."""

    diameter: Floats
    option: NDArray[np.int8]
    """Of a duplicated pair, the old pipe is kept and the new one is the duplicate."""
    is_absent: Bools
    """The duplicates that were not chosen, which nothing shows."""
    is_built: Bools
    """Pipes only."""
    cost: float | None

    @classmethod
    def of(cls, problem: Problem, sizes: Sizes) -> Self:
        network, options = problem.network, problem.options
        diameter, option = network.diameter.copy(), np.full(network.link_count, Option.KEEP, dtype=np.int8)
        diameter[options.links] = sizes.diameter
        option[options.pipes] = np.where(sizes.option == Option.DUPLICATE, Option.KEEP, sizes.option)
        option[options.twins[options.twinned]] = Option.DUPLICATE
        is_absent = (option == Option.DUPLICATE) & (diameter == 0)
        is_built = network.is_pipe & ~is_absent & (option != Option.OMIT)
        return cls(diameter, option, is_absent, is_built, sizes.cost(problem))

    @property
    def is_new(self) -> Bools:
        return self.is_built & np.isin(self.option, (Option.SIZE, Option.DUPLICATE))


def node_kinds(network: Network) -> list[str]:
    kinds = ["junction"] * network.junction_count
    kinds += ["reservoir"] * (network.node_count - network.junction_count)
    for tank in network.equipment.tanks:
        kinds[tank.node] = "tank"
    return kinds


def link_kinds(network: Network) -> list[str]:
    kinds = ["pipe" if is_pipe else "valve" for is_pipe in network.is_pipe]
    for pump in network.equipment.pumps:
        kinds[pump.link] = "pump"
    return kinds
