"""The perturbation of the baseline ILS."""

from typing import Self

from wdnd_hpc.compiled.kernel import kernel
from wdnd_hpc.compiled.random import index_below
from wdnd_hpc.compiled.struct import Array
from wdnd_hpc.hydraulics.engine import Engine
from wdnd_hpc.model import Design, Problem, State
from wdnd_hpc.search.ils.moves import Moves
from wdnd_hpc.search.ils.selection import perturbed_count
from wdnd_hpc.search.ils.settings import Settings


@kernel
def _draw_growing(design: Array, wanted: int, largest_type: int, stream: Array, pipes: Array) -> int:
    """Draw distinct pipes, put those that can grow first in `pipes`, and return their number."""
    for pipe in range(len(design)):
        pipes[pipe] = pipe
    growing = 0
    for drawn in range(wanted):
        place = drawn + index_below(stream, len(design) - drawn)
        pipe = pipes[place]
        pipes[place] = pipes[drawn]
        pipes[growing] = pipe
        growing += design[pipe] < largest_type
    return growing


class OneByOne:
    """Raises m random pipes of `design` one at a time, and keeps each change that holds."""

    def __init__(
        self, problem: Problem, engine: Engine, design: Design, settings: Settings, stream: Array
    ) -> None:
        self._engine, self._design, self._stream = engine, design, stream
        self._wanted = perturbed_count(problem, settings.alpha)
        self._largest_type = len(problem.catalogue) - 1
        self._moves = Moves(engine, design)

    def begin(self) -> Self:
        moves = self._moves
        moves.begin(
            _draw_growing(self._design, self._wanted, self._largest_type, self._stream, moves.pipes), 1
        )
        return self

    @property
    def done(self) -> bool:
        return self._moves.done

    def advance(self, work: int) -> int:
        """Make at most `work` tests, and say how many."""
        if self._moves.count:
            return self._moves.advance(work)
        # No pipe drawn can grow. Testing the design as it is lets a run that is limited by tests end.
        self._engine.test(self._design)
        return 1

    def save(self) -> State:
        return self._moves.save()

    def restore(self, state: State) -> None:
        self._moves.restore(state)
