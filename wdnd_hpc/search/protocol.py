"""What the runner asks of a search."""

from typing import Protocol

from wdnd_hpc.model import Design, State


class NoFeasibleDesignError(Exception):
    """Raised by `Search.advance` to give up. `Search.current` is then the design that came closest."""


class Search(Protocol):
    """A search that works in slices, and never sees its limit.

    It is built as `YourSearch(problem, engine, rng, **parameters)`, which must make no test. The runner saves
    and restores `engine` and `rng`; the search saves the rest.
    """

    @property
    def best(self) -> Design | None:
        """The cheapest design that the engine has passed, if any."""

    @property
    def current(self) -> Design:
        """The design being worked on."""

    @property
    def iterations(self) -> int:
        """The rounds of the outer loop that have ended."""

    def advance(self, work: int) -> None:
        """Do from 1 to `work` units of work, and return as soon as the last unit is done.

        A test is one unit. Work that needs no test is cut into units that take about as long. The path of the
        search must not depend on how its work is divided between calls.
        """

    def save(self) -> State:
        """The whole state. A pool of designs goes under the name "pool", one design a row."""

    def restore(self, state: State) -> None:
        """Go on from what `save` returned, in a search built with the same arguments."""
